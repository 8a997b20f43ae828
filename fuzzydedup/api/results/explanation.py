"""An explanation as JSON."""

from typing import Any

from fuzzydedup.dedup.explain.evidence import Explanation


def explanation_dict(explanation: Explanation) -> dict[str, Any]:
    """An explanation as the commands write it in JSON."""
    return {
        "confidence": round(explanation.confidence, 4),
        "same_cluster": explanation.same_cluster,
        "prior": round(explanation.prior, 2),
        "total": round(explanation.total, 2),
        "rival": explanation.rival,
        "evidence": [e._asdict() | {"bits": round(e.bits, 2)} for e in explanation.evidence],
    }
