"""The solving methods: the paper's descent, and the engines of `auto`."""
