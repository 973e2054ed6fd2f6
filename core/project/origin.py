"""The labels that synthetic and credited data carry wherever they appear."""

from core.project.project import Project


def _is_mixed(project: Project) -> bool:
    """Whether any table is the user's own: neither synthetic nor a credited example."""
    tables = project.tables.values()
    return any(
        not t.sources or any(not (s.synthetic or s.credit) for s in t.sources) for t in tables
    )


def synthetic_label(project: Project) -> str:
    if not any(table.synthetic for table in project.tables.values()):
        return ""
    return "Partly synthetic data" if _is_mixed(project) else "Synthetic data"


def synthetic_notice(project: Project) -> str:
    names = {s.name: None for t in project.tables.values() for s in t.sources if s.synthetic}
    if names and _is_mixed(project):
        return (
            f"Some of this project's data is synthetic ({', '.join(names)}). "
            "Results that rest on it say nothing about real equipment."
        )
    whole = "This report uses synthetic data, and says nothing about real equipment."
    return whole if names else ""


def origin_of(project: Project) -> str:
    sources = [source for table in project.tables.values() for source in table.sources]
    credits = dict.fromkeys(s.credit for s in sources if not s.synthetic)
    return " · ".join(filter(None, [synthetic_label(project), *credits]))
