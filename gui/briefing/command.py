"""`wearout report --out FILE.pptx`."""

from pathlib import Path

from core.commands.output import Output
from core.progress import Progress
from core.project.project import Project
from core.project.settings import BriefingSettings, ReportSettings


def slides_output(
    project: Project, path: Path, progress: Progress, default_title: str, narrowed: bool
) -> Output:
    """If `narrowed`, even the user's own slides are kept to the report's sections."""
    from gui.briefing.powerpoint import write_powerpoint

    if narrowed and (chosen := project.get(BriefingSettings).slides):
        left_out = project.get(ReportSettings).left_out or ()
        kept = tuple(slide for slide in chosen if slide.tab not in left_out)
        project = project.changing(BriefingSettings, slides=kept)
    deck = write_powerpoint(project, path, progress, default_title)
    findings = list(dict.fromkeys(slide.sentence for slide in deck if not slide.fault))
    data = {"out": str(path), "sections": [slide.title for slide in deck], "findings": findings}
    faults = [slide.fault for slide in deck if slide.fault]
    return Output(data, ["\n".join(findings), f"Wrote {path}"], faults)
