"""Small ods and xls workbooks, written by hand since no library among the tests' needs can."""

import io
import struct
import zipfile


def ods(rows):
    """`rows` is the XML of one sheet's rows, with t: and o: for the table and office namespaces."""
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    rows = (
        rows.replace("<t:", "<table:").replace("</t:", "</table:").replace(" t:", " table:").replace(" o:", " office:")
    )
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="data">{rows}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return file.getvalue()


def ods_row(*cells):
    """A cell that starts with < is XML already."""

    def written(cell):
        if not isinstance(cell, str):
            return f'<t:table-cell o:value-type="float" o:value="{cell}"/>'
        return cell if cell[0] == "<" else f'<t:table-cell o:value-type="string"><text:p>{cell}</text:p></t:table-cell>'

    return f"<t:table-row>{''.join(map(written, cells))}</t:table-row>"


def _record(code, body=b""):
    return struct.pack("<HH", code, len(body)) + body


def xls(rows):
    """One sheet of BIFF8 records, as the only stream of a compound file."""
    cells = b"".join(
        _record(0x204, struct.pack("<4HB", row, column, 0, len(cell), 0) + cell.encode())
        if isinstance(cell, str)
        else _record(0x203, struct.pack("<3Hd", row, column, 0, cell))
        for row, line in enumerate(rows)
        for column, cell in enumerate(line)
    )
    starts = [_record(0x809, struct.pack("<4H2I", 0x600, part, 0, 0, 0, 0)) for part in (5, 16)]
    book = starts[0] + _record(0x85, struct.pack("<IH2B", 40, 0, 4, 0) + b"data") + _record(0xA)
    stream = (book + starts[1] + cells + _record(0xA)).ljust(4096, b"\0")
    free, end, table = -1, -2, -3

    def entry(name, kind, child, start, size):
        name = (name + "\0").encode("utf-16-le")
        return struct.pack("<64sH2B3i36xiQ", name, len(name), kind, 1, free, free, child, start, size)

    header = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + struct.pack(
        "<16x5H6x9i", 62, 3, 0xFFFE, 9, 6, 0, 1, 1, 0, 4096, end, 0, end, 0
    )
    chain = struct.pack("<10i", table, end, *range(3, 10), end)
    folder = entry("Root Entry", 5, 1, end, 0) + entry("Workbook", 2, free, 2, 4096)
    return (header + bytes(4)).ljust(512, b"\xff") + chain.ljust(512, b"\xff") + folder.ljust(512, b"\0") + stream
