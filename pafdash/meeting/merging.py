"""Joins what two windows have typed in one box."""

from collections import Counter


def merged(base: str, own: str, saved: str) -> str:
    """`own` was typed over `base`, and meanwhile another window made that into `saved`.

    Both sets of changes are made, line by line. A line that both have changed is kept in both forms.
    """
    if saved == base:
        return own
    base_lines = Counter(base.splitlines())
    saved_lines = Counter(saved.splitlines())
    removed_there = base_lines - saved_lines
    added_there = saved_lines - base_lines
    lines = []
    for line in own.splitlines():
        if removed_there[line]:
            removed_there[line] -= 1
        else:
            lines.append(line)
    place = 0  # just after the last line that both texts have
    for line in saved.splitlines():
        if added_there[line]:
            added_there[line] -= 1
            lines.insert(place, line)
            place += 1
        elif line in lines[place:]:
            place = lines.index(line, place) + 1
        elif place < len(lines) and lines[place] not in saved_lines:  # what this window has made of the line
            place += 1
    return "\n".join(lines).strip()
