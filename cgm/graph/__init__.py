"""The distributed graph: edges as they were read, their labels, and the adjacency that algorithms take."""
