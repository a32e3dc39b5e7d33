"""What networkx shows about this back end. networkx loads it at start-up, so it imports nothing."""


def get_info() -> dict[str, object]:
    """The `networkx.backend_info` entry point."""
    note = {"additional_docs": "Runs in a compiled linear-time kernel, without recursion."}
    return {
        "backend_name": "cgm",
        "project": "cgm-planarity",
        "package": "cgm",
        "short_summary": "Compiled planarity testing, with embeddings and Kuratowski subgraphs.",
        "functions": dict.fromkeys(("check_planarity", "is_planar", "get_counterexample"), note),
    }
