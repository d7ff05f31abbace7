"""The trusted checker, with a module for each kind of certificate. It never loads the solver."""
