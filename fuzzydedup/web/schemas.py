"""What requests and answers hold, and the limits on them. OpenAPI is made from these.

The answers are built by the API, as they are for the commands; their classes only describe them.
"""

from typing import Annotated, Any, Literal, Self

from fastapi.datastructures import QueryParams
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError
from pydantic_core import PydanticCustomError

from fuzzydedup.errors import UsageError
from fuzzydedup.search.query.parse import LONGEST_QUERY

LONGEST_BODY = 4 * 2**20
LARGEST_FILE = 2 * 2**30  # some fifteen million customers as CSV
LONGEST_URL = 16 * 2**10  # holds the longest query in any script, percent-encoded
LARGEST_PAGE = 1000
MOST_REPEATS = 30
MOST_ITEMS = 10_000
LONGEST_NOTE = 10_000

_LISTS = {"field": "fields", "filter": "filters", "facet": "facets", "sort": "sort"}


def _as_list(value: object) -> object:
    if not isinstance(value, dict | list):
        raise PydanticCustomError("objects", "Send one JSON object, or a list of them")
    return [value] if isinstance(value, dict) else value


def _as_text(value: object) -> object:
    return str(value) if type(value) is int else value


PageSize = Annotated[int, Field(ge=1, le=LARGEST_PAGE)]
Repeated = Annotated[list[str], Field(max_length=MOST_REPEATS)]
Id = Annotated[str, BeforeValidator(_as_text, json_schema_input_type=str | int)]
Values = Annotated[dict[str, Any], Field(min_length=1)]
Cells = dict[str, str]


class _Options(BaseModel):
    """A misspelt option is refused rather than passed over."""

    model_config = ConfigDict(extra="forbid")


class SearchOptions(_Options):
    """Read from the query here, as FastAPI takes a quarter of a search's time to do it."""

    q: str = Field(default="", max_length=LONGEST_QUERY, description="What to find.")
    mode: Literal["words", "whole", "substring"] = "words"
    max_edits: int | None = Field(default=None, ge=0, description="By default, by a word's length.")
    metric: Literal["osa", "levenshtein"] = "osa"
    field: Repeated = Field(default_factory=list, description="COLUMN or COLUMN^WEIGHT.")
    filter: Repeated = Field(default_factory=list, description="Such as price<20 or brand=Sony.")
    sort: Repeated = Field(default_factory=list, description="COLUMN, or -COLUMN to descend.")
    boost: str | None = Field(default=None, description="Orders hits that match about as well.")
    group: str | None = Field(default=None, description="One hit for each value of this column.")
    facet: Repeated = Field(default_factory=list, description="Count matches by this column.")
    limit: PageSize = 10
    offset: int = Field(default=0, ge=0, description="Hits to skip first.")
    related: bool = Field(default=True, description="Fill the page with records that lack a word.")
    explain: bool = False

    @classmethod
    def of(cls, query: QueryParams) -> Self:
        given = {name: query.getlist(name) if name in _LISTS else query[name] for name in query}
        try:
            return cls.model_validate(given)
        except ValidationError as error:
            faults = [fault | {"loc": ("query", *fault["loc"])} for fault in error.errors()]
            raise RequestValidationError(faults) from None

    @classmethod
    def parameters(cls) -> list[dict[str, Any]]:
        """The options as OpenAPI lists them."""
        schemas = cls.model_json_schema()["properties"]
        return [{"name": name, "in": "query", "schema": schema} for name, schema in schemas.items()]

    def arguments(self) -> dict[str, Any]:
        """The options as ``Collection.search`` names them."""
        given = self.model_fields_set - {"q"}
        return {"query": self.q} | {_LISTS.get(name, name): getattr(self, name) for name in given}


class _Updating(_Options):
    update: bool = Field(default=False, description="Replace the records that have these ids.")


class AddOptions(_Updating):
    readmit: bool = Field(default=False, description="Add even someone who was forgotten.")


class VersionOptions(_Updating):
    replace: bool = Field(default=False, description="It is the next version of the only file.")
    replaces: str | None = Field(default=None, description="The file of which it is that.")
    dry_run: bool = Field(default=False, description="Count the changes, and make none.")
    max_removed: float | None = Field(
        default=None, ge=0, le=100, description="Refuse a version that removes more percent."
    )
    id: str | None = Field(default=None, description="The column of ids.")
    own_ids: bool = Field(default=False, description="Put its name before ids that are taken.")


class UploadOptions(VersionOptions):
    """What is left out is worked out from the file."""

    format: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    header: int | None = Field(default=None, ge=0, description="The line of column names, or 0.")
    sheet: str | None = None
    table: str | None = None


class MatchOptions(_Options):
    limit: PageSize = 10


class PageOptions(_Options):
    order: Literal["id", "doubt", "size"] = "id"
    offset: int = Field(default=0, ge=0)
    limit: PageSize = 50


class ChangesOptions(_Options):
    since: int | None = Field(
        default=None, ge=0, description="A run's number, or 0. By default, the one before the last."
    )


class Forgetting(_Options):
    id: Id


class PairOptions(_Options):
    left_id: str
    right_id: str


class IdMapOptions(_Options):
    format: Literal["csv", "json", "jsonl", "xlsx"] = "csv"
    survivor: str | None = Field(
        default=None, description="Whose id lives on: oldest, newest, fullest or COLUMN=A,B."
    )
    excel: Literal[",", ";"] | None = Field(
        default=None, description="CSV for an Excel that expects this delimiter."
    )


class DroppedOptions(IdMapOptions):
    keep: Repeated = Field(
        default_factory=list, description="COLUMN=RULE, as in email=newest. COLUMN may be *."
    )

    def rules(self) -> dict[str, str]:
        if wrong := [rule for rule in self.keep if "=" not in rule]:
            raise UsageError(f'keep takes COLUMN=RULE, as in email=newest, and not "{wrong[0]}".')
        return dict(rule.partition("=")[::2] for rule in self.keep)


class MergedOptions(DroppedOptions):
    format: Literal["csv", "json", "jsonl", "xlsx", "vcf"] = "csv"  # type: ignore[assignment]


class DedupOptions(_Options):
    """An option that is left out is the saved one or, if none are saved, the last run's."""

    fields: list[str] = Field(default_factory=list, description="COLUMN or COLUMN:KIND.")
    ignore: list[str] = Field(default_factory=list)
    apart: list[str] = Field(
        default_factory=list, description="No cluster holds two values of these."
    )
    together: list[str] = Field(default_factory=list, description="Rows that share one are one.")
    threshold: float | None = Field(default=None, gt=0, lt=1, strict=True)
    keep: dict[str, str] = Field(default_factory=dict, description="To save: each column's rule.")
    survivor: str | None = Field(default=None, description="To save: whose id lives on.")
    retrain: bool = Field(default=False, strict=True)
    save: bool = Field(default=False, strict=True, description="Keep these as the defaults.")
    reset: bool = Field(default=False, strict=True, description="Start from no options at all.")


class _Decided(_Options):
    left_id: Id
    right_id: Id
    decision: Literal["same", "different", "unknown"]


class Decision(_Decided):
    note: str | None = Field(default=None, max_length=LONGEST_NOTE)


_Records = Annotated[list[Values], Field(min_length=1, max_length=MOST_ITEMS)]
_Decisions = Annotated[list[Decision], Field(min_length=1, max_length=MOST_ITEMS)]
Records = Annotated[_Records, BeforeValidator(_as_list, json_schema_input_type=Values | _Records)]
Decisions = Annotated[
    _Decisions, BeforeValidator(_as_list, json_schema_input_type=Decision | _Decisions)
]


class Problem(BaseModel):
    detail: str


class Health(BaseModel):
    status: Literal["ok"]
    version: str
    read_only: bool


class Summary(BaseModel):
    collection: str
    records: int
    id_column: str | None
    columns: list[str]
    fields: list[str]
    index_bytes: int
    options: dict[str, Any] = Field(default={}, description="The saved ones, if there are any.")


class Record(BaseModel):
    id: str
    record: Cells


class Origin(BaseModel):
    id: str
    file: str | None


class Hit(Record):
    score: float
    edits: int
    spans: dict[str, list[tuple[int, int]]]
    related: bool
    inherited: Cells = {}
    reasons: list[str] = []


class Hits(BaseModel):
    query: str
    hits: list[Hit]
    total: int
    correction: str | None = None
    dropped: list[str] = []
    facets: dict[str, dict[str, int]] = {}
    candidates: dict[str, int] = {}
    note: str | None = None


class Ingested(BaseModel):
    collection: str
    records: int
    added: int
    updated: int
    removed: int
    unchanged: int
    notes: list[str]


class Removed(BaseModel):
    removed: int
    records: int


class Erased(BaseModel):
    ids: list[str]
    notes: list[str]


class Added(BaseModel):
    ids: list[str]
    added: int
    updated: int
    unchanged: int


class Member(Record):
    confidence: float


class Cluster(BaseModel):
    cluster_id: int
    size: int
    members: list[Member]


class ClusterPage(BaseModel):
    clusters: list[Cluster]
    total: int
    current: bool = Field(description="False if records or decisions changed since the last dedup.")


class Evidence(BaseModel):
    column: str
    left: str
    right: str
    agreement: str
    bits: float


class _Verdict(BaseModel):
    confidence: float
    prior: float
    total: float
    rival: str | None
    evidence: list[Evidence]


class Explanation(_Verdict):
    left_id: str
    right_id: str
    same_cluster: bool


class Candidate(_Verdict, Record):
    cluster_id: int | None


class Candidates(BaseModel):
    record: Cells
    candidates: list[Candidate]
    notes: list[str]


class Decided(BaseModel):
    saved: int
    reversed: list[_Decided] = Field(description="The earlier decisions that these overturned.")


class SavedDecision(_Decided):
    time: str | None
    note: str | None
    lapsed: bool = Field(description="Whether one of its records has left the collection.")


class ClusterChange(BaseModel):
    change: Literal["added", "removed", "joined", "split"]
    id: str
    old_cluster_id: int | None
    cluster_id: int | None


class ClusterChanges(BaseModel):
    since: int
    run: int = Field(description="The last dedup's number, to give as since next time.")
    changes: list[ClusterChange]


class Outcome(BaseModel):
    run: int | None = None
    records: int
    clusters: int
    entities: int
    notes: list[str]


class DedupStatus(BaseModel):
    state: Literal["idle", "running", "done", "failed"]
    stage: str | None = None
    done: int | None = None
    total: int | None = None
    result: Outcome | None = None
    detail: str | None = None
