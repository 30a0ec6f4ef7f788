"""The keys of a survey of noise on board."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import AfterValidator, Field, ValidatorFunctionWrapHandler, field_validator, model_validator

from quaylog.methods.imo_onboard.limits import KINDS, ROW_OF, kind_named
from quaylog.survey.fields import FilePath, Many, NotNegative, Positive, Section
from quaylog.survey.log_files import LogFiles
from quaylog.survey.sections import Conditions, Vessel
from quaylog.survey.toml_file import suggestion
from quaylog.survey.typed_period import ReadingSurvey, TypedPeriod

DAY_H = 24
# Thirds of an hour are written to two decimals.
_HOURS_SLACK = 0.025


Kind = Annotated[str, AfterValidator(kind_named)]
Limit = Annotated[float, Field(ge=20, le=140)]
Count = Annotated[int, Field(ge=0, le=100)]


class Space(TypedPeriod):
    """One measuring position. A large space has several, under one name."""

    kind: Annotated[Kind, Field(examples=list(KINDS))]
    deck: str | None = None
    limit_db: Limit | None = None
    emergency_equipment: bool = False
    condition: Literal["sea", "thruster", "port"] = "sea"
    x_px: NotNegative | None = None
    y_px: NotNegative | None = None

    @model_validator(mode="after")
    def _judged_or_not(self) -> Self:
        if self.emergency_equipment and self.limit_db is not None:
            raise ValueError("has limit_db, but emergency_equipment keeps it from being judged: keep one")
        if (self.x_px is None) != (self.y_px is None):
            raise ValueError("needs both x_px and y_px")
        return self


class Crew(Section):
    """A job category of appendix 4, with its day shared among the spaces by their names."""

    name: Annotated[str, Field(min_length=1)]
    hours: dict[str, NotNegative]
    protector_db: Annotated[float, Field(ge=0, le=50)] | None = None

    @model_validator(mode="after")
    def _a_whole_day(self) -> Self:
        if abs((total := sum(self.hours.values())) - DAY_H) > _HOURS_SLACK:
            advice = " Give the off-duty hours to the cabin or the messroom." * (total < DAY_H)
            raise ValueError(
                f"the hours of {self.name[:60]} add up to {total:.6g}, and must add up to {DAY_H}.{advice}"
            )
        return self


class Arrangement(Section):
    """A picture of the general arrangement. One that names no `decks` takes the points that no other does."""

    path: FilePath
    decks: Annotated[tuple[str, ...], Many] = ()
    caption: str | None = None


class OnboardVessel(Vessel):
    draught_forward_m: Positive | None = None
    draught_aft_m: Positive | None = None

    @property
    def deepest_draught_m(self) -> float | None:
        return max(filter(None, (self.draught_m, self.draught_forward_m, self.draught_aft_m)), default=None)


class OnboardConditions(Conditions):
    wind_force: Annotated[int, Field(ge=0, le=12)] | None = None
    depth_under_keel_m: NotNegative | None = None


class Limits(Section):
    """The user's own rules. Each limit takes the place of Table 2's."""

    name: str | None = None
    whole_decibels: bool = False
    by_kind: dict[Kind, Limit] = Field(default_factory=dict)

    @field_validator("by_kind", mode="wrap")
    @classmethod
    def _each_kind_once(cls, given: Any, handler: ValidatorFunctionWrapHandler) -> Any:
        limits = handler(given)
        if len(limits) < len(given):
            raise ValueError("names one kind twice")
        return limits


class Operation(Section):
    sea_trial: bool = True
    loaded_or_ballast: bool | None = None
    straight_course: bool | None = None
    service_speed: bool | None = None
    speed_kn: NotNegative | None = None
    engine_percent: Annotated[float, Field(ge=0, le=130)] | None = None
    engine_as_agreed: bool | None = None
    engine_kw: NotNegative | None = None
    engine_rpm: NotNegative | None = None
    shaft_rpm: NotNegative | None = None
    pitch: str | None = None
    engines_running: Count | None = None
    auxiliaries_running: Count | None = None
    turbogenerators_running: Count | None = None
    ventilation_mode: str | None = None
    other_equipment: str | None = None
    machinery_normal: bool | None = None
    ventilation_normal: bool | None = None
    doors_shut: bool | None = None
    furnished: bool | None = None
    machinery_positions: bool | None = None
    thruster_percent: Annotated[float, Field(ge=0, le=130)] | None = None
    thruster_speed_suitable: bool | None = None
    thruster_for_reference: bool = False
    port_machinery: bool | None = None
    cargo_handling: bool | None = None
    code_followed: bool | None = None


class OnboardSurvey(ReadingSurvey):
    TABLES: ClassVar[Mapping[str, str]] = {"space_tables": "spaces"}

    vessel: OnboardVessel = OnboardVessel()
    conditions: OnboardConditions = OnboardConditions()
    operation: Operation = Operation()
    limits: Limits = Limits()
    spaces: Annotated[tuple[Space, ...], Many] = Field(default=(), alias="space")
    space_tables: LogFiles = ()
    crew: Annotated[tuple[Crew, ...], Many] = ()
    arrangement: Annotated[tuple[Arrangement, ...], Many] = ()

    @property
    def is_sea_trial(self) -> bool:
        return self.operation.sea_trial and any(space.condition == "sea" for space in self.spaces)

    def is_for_reference(self, space: Space) -> bool:
        """Whether its level is stated and not judged."""
        return space.emergency_equipment or (space.condition == "thruster" and self.operation.thruster_for_reference)

    def arrangement_of(self, space: Space) -> Arrangement | None:
        deck = (space.deck or "").strip().casefold()
        own = [each for each in self.arrangement if deck in (name.strip().casefold() for name in each.decks)]
        found = own or [each for each in self.arrangement if not each.decks]
        return found[0] if len(found) == 1 and space.x_px is not None else None

    def own_limit_db(self, space: Space) -> float | None:
        """That of the space, or of its kind, or of the row of Table 2 that holds its kind."""
        by_kind = self.limits.by_kind
        choices = (space.limit_db, by_kind.get(space.kind), by_kind.get(ROW_OF.get(space.kind, space.kind)))
        return next((limit_db for limit_db in choices if limit_db is not None), None)

    def check_periods(self) -> None:
        if not self.spaces:
            raise ValueError(
                "needs a [[space]], or space_tables. To list those that a logger or a meter holds: "
                "quaylog new imo-onboard --from LOGS"
            )
        for kind in self.limits.by_kind:
            if kind not in KINDS and all(space.kind != kind for space in self.spaces):
                raise ValueError(f'limits.by_kind: no space is of the kind "{kind}". {suggestion(kind, list(KINDS))}')
        for number, space in enumerate(self.spaces, 1):
            where = space.row or f"space {number}"
            if space.kind not in KINDS and self.own_limit_db(space) is None and not self.is_for_reference(space):
                advice = suggestion(space.kind, list(dict.fromkeys([*KINDS, *self.limits.by_kind])))
                raise ValueError(
                    f'{where}: unknown kind "{space.kind}". {advice} A kind of your own needs its limit_db.'
                )
            if space.x_px is not None and not self.arrangement_of(space):
                raise ValueError(
                    f"{where}: has x_px and y_px, but no one [[arrangement]] is for its deck. Give the picture as "
                    "[[arrangement]] with a path, and if there are several, give each its decks"
                )
