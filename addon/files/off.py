"""An OFF file, turned into the text of an OBJ."""

import re

from ...core.errors import InputError


def as_obj(text: str) -> bytes:
    rows = [words for line in text.splitlines() if (words := line.partition("#")[0].split())]
    # Some writers leave out the first word, and some the break after it.
    if rows and (found := re.fullmatch(r"(?:ST)?C?N?OFF(\d*)", rows[0][0], re.I)):
        rows[0] = [*filter(None, [found[1]]), *rows[0][1:]]
        rows = rows if rows[0] else rows[1:]
    try:
        vertex_count, face_count = (int(own) for own in rows[0][:2])
        vertices, faces = rows[1:][:vertex_count], rows[1 + vertex_count :][:face_count]
        if (
            len(faces) < face_count
            or len(vertices) < vertex_count
            or any(len(own) <= int(own[0]) for own in faces)
        ):
            raise InputError(
                f"It is cut short of its {vertex_count:,} vertices and {face_count:,} faces"
            )
        corners = [[str(int(own) + 1) for own in words[1 : 1 + int(words[0])]] for words in faces]
    except (ValueError, IndexError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError("It is not a valid .off file in text") from error
    lines = ["v " + " ".join(words[:3]) for words in vertices]
    lines += [f"{'plf'[min(len(own), 3) - 1]} {' '.join(own)}" for own in corners if own]
    return "\n".join(["", "", *lines, ""]).encode()
