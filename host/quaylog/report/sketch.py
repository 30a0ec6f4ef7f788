"""Plans, to scale, of a vessel and the microphones round it. The bow points right, and port is up."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.patches import Polygon
from matplotlib.text import Annotation

from quaylog.report import plot_style as style
from quaylog.report.survey_blocks import PAGE_WIDTH_IN

# What is drawn for a vessel whose survey gives no size.
_USUAL_LENGTH_M = 80.0
_LENGTH_OVER_BEAM = 7.5
_LABEL_MARGIN_PX = 4


class _LabelsInside(ConstrainedLayoutEngine):
    """Widens the view until it holds the labels too, so that none lies across an axis."""

    def execute(self, fig: Figure) -> None:
        [axes] = fig.axes
        axes.margins(0.03, 0.04)
        super().execute(fig)
        # A wider view makes each label cover more metres, so it takes a few rounds.
        for _ in range(6):
            axes.apply_aspect()
            for text in axes.texts:
                if isinstance(text, Annotation):
                    text.set_annotation_clip(False)
                box = text.get_window_extent().padded(_LABEL_MARGIN_PX)
                axes.update_datalim(axes.transData.inverted().transform(box.get_points()))
            axes.autoscale_view()
        super().execute(fig)


def new_plan(height_in: float = 2.8) -> tuple[Figure, Axes]:
    figure, [axes] = style.new_figure(1, height_in, PAGE_WIDTH_IN)
    axes.grid(visible=False)
    axes.set_aspect("equal", adjustable="datalim")
    figure.set_layout_engine(_LabelsInside())
    axes.set_xlabel("Along the vessel, from the stern (m)")
    axes.set_ylabel("From the centre line (m)")
    return figure, axes


def draw_hull(axes: Axes, length_m: float | None, beam_m: float | None) -> tuple[float, float]:
    """The stern is at the origin. Returns the length and the half beam that were drawn."""
    length = length_m or _USUAL_LENGTH_M
    half = (beam_m or length / _LENGTH_OVER_BEAM) / 2
    shoulder = max(length - 3 * half, 0.6 * length)
    outline = [(0, -half), (shoulder, -half), (length, 0), (shoulder, half), (0, half)]
    axes.add_patch(Polygon(outline, facecolor=style.SHADES[0], edgecolor=style.INK, linewidth=1))
    axes.autoscale_view()
    return length, half


def draw_microphone(axes: Axes, at: tuple[float, float], measured_from: tuple[float, float], label: str) -> None:
    """A dotted line leads to it from the hull, and the label lies beyond it."""
    axes.plot(*zip(measured_from, at, strict=True), color=style.MUTED, linestyle=":", linewidth=0.8)
    axes.plot(*at, marker="o", color=style.INK, markersize=5)
    below = at[1] < 0
    axes.annotate(
        style.plot_text(label),
        at,
        xytext=(0, -6 if below else 6),
        textcoords="offset points",
        ha="center",
        va="top" if below else "bottom",
        fontsize=style.FONT_PT - 1,
    )


def draw_course(axes: Axes, from_m: float, to_m: float) -> None:
    axes.plot([from_m, to_m], [0, 0], color=style.MUTED, linestyle="--", linewidth=0.8, zorder=0.5)
    axes.plot(to_m, 0, marker=">", color=style.MUTED, markersize=5)
