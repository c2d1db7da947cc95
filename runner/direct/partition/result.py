"""What `partition` finds: one verdict, and the evidence for and against the theory."""

from dataclasses import asdict, dataclass, field
from typing import Any

from runner.direct.concordance import Example
from runner.direct.partition.seams import SeamTest
from runner.direct.quoting import Line
from runner.direct.results import Comparison

RECURRENCE, SEAM = "recurrence", "seam"


@dataclass(frozen=True)
class Decision:
    test: str
    """Which test decides: `recurrence` if the theory has enough blocks, else `seam`."""
    p: float
    significant: bool

    @property
    def pvalue(self) -> float:
        return self.p


@dataclass(frozen=True)
class Recurrence:
    p: float
    held_out_accuracy: float | None
    """The share of the judged blocks that resemble their own label."""

    @property
    def pvalue(self) -> float:
        return self.p


@dataclass(frozen=True)
class JudgedSpan:
    """A block, or a stretch of one, as it is judged when held out."""

    reference: str
    label: str
    words: int
    resembles: str | None
    """None where too little text is left to tell."""
    fit: float | None
    """Above 0 if it resembles its own label. A typical stretch is 1 away from 0."""
    block: int
    """The block's number, from 1."""


@dataclass(frozen=True)
class QuotedSpan(JudgedSpan):
    """A stretch of a block."""

    lines: tuple[Line, ...] = field(repr=False)

    @property
    def text(self) -> str:
        return "\n".join(line.text for line in self.lines)


@dataclass(frozen=True)
class MarkingWord:
    word: str
    keyness: float
    per_10000: float
    per_10000_elsewhere: float
    blocks: int
    examples: tuple[Example, ...]


@dataclass(frozen=True)
class Label:
    name: str
    words: int
    blocks: int
    marks: tuple[MarkingWord, ...] = field(repr=False)


@dataclass(frozen=True)
class Evidence:
    labels: tuple[Label, ...]
    blocks: tuple[JudgedSpan, ...] = field(repr=False)
    stretches: tuple[QuotedSpan, ...] = field(repr=False)

    @property
    def judged(self) -> list[JudgedSpan]:
        """The blocks that could be set against other blocks of their own label."""
        recurring = {label.name for label in self.labels if label.blocks > 1}
        return [block for block in self.blocks if block.resembles and block.label in recurring]

    @property
    def accuracy(self) -> float | None:
        right = [block.resembles == block.label for block in self.judged]
        return sum(right) / len(right) if right else None

    @property
    def worst(self) -> list[int]:
        """Where the stretches that resemble another label stand in `stretches`, the worst first."""
        fits = [(stretch.fit, at) for at, stretch in enumerate(self.stretches) if stretch.fit]
        return [at for fit, at in sorted(fits) if fit < 0]


@dataclass(frozen=True, repr=False)
class Partition(Comparison):
    """`verdict` decides. The fields of a Comparison, `p` among them, are the sequential test's."""

    REPORT = "runner.report.direct.partition"

    name: str
    verdict: Decision
    recurrence: Recurrence | None
    seam: SeamTest | None
    counted: str
    """A sentence on what the counts of words are counts of."""
    evidence: Evidence = field(repr=False)
    recurring: tuple[str, ...] = field(repr=False)
    """The labels that have enough blocks for the recurrence test."""
    sequential_notes: tuple[str, ...] = field(repr=False)
    """Those of `notes` that concern the sequential test alone."""

    def __repr__(self) -> str:
        test = f"recurrence={self.recurrence}" if self.recurrence else f"seam={self.seam}"
        return f"Partition(verdict={self.verdict}, {test}, {self.evidence}, notes={self.notes})"

    def to_dict(self) -> dict[str, Any]:
        evidence = self.evidence
        labels = [
            {**vars(label), "marks": [mark.word for mark in label.marks]}
            for label in evidence.labels
        ]
        worst = (asdict(evidence.stretches[at]).items() for at in evidence.worst)
        return {
            "verdict": asdict(self.verdict),
            "recurrence": asdict(self.recurrence) if self.recurrence else None,
            "seam": self.seam.to_dict() if self.seam else None,
            "counted": self.counted,
            **super().to_dict(),
            "labels": labels,
            "blocks": [asdict(block) for block in evidence.blocks],
            "worst_passages": [{k: v for k, v in items if k != "lines"} for items in worst],
        }
