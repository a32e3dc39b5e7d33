"""One module per family of formats. Each has `read(comm, source) -> EdgeList`; see `cgm.io.registry`."""
