"""Each kind of version 2 certificate has a module here, which opens with why it is sound."""
