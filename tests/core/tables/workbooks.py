"""Workbooks written by libraries that share no code with the importer."""

import datetime as dt

import openpyxl
import xlwt
from odf import opendocument, table, text
from odf.element import Element


def xlsx(path, sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(list(row))
    book.save(path)
    return path


def xls(path, sheets):
    book, day = xlwt.Workbook(), xlwt.easyxf(num_format_str="YYYY-MM-DD")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                if cell is not None:
                    sheet.write(r, c, cell, *[day] * isinstance(cell, dt.date))
    book.save(path)
    return path


def ods_cell(cell):
    if cell is None or isinstance(cell, Element):
        return table.TableCell() if cell is None else cell
    if isinstance(cell, bool):
        return table.TableCell(valuetype="boolean", booleanvalue=str(cell).lower())
    if isinstance(cell, dt.date):
        return table.TableCell(valuetype="date", datevalue=cell.isoformat())
    if not isinstance(cell, str):
        return table.TableCell(valuetype="float", value=cell)
    made = table.TableCell(valuetype="string")
    made.addElement(text.P(text=cell))
    return made


def ods(path, sheets):
    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        book.spreadsheet.addElement(sheet := table.Table(name=name))
        for row in rows:
            sheet.addElement(line := row if isinstance(row, Element) else table.TableRow())
            for cell in () if line is row else row:
                line.addElement(ods_cell(cell))
    book.save(str(path))
    return path


WRITERS = {"xlsx": xlsx, "xls": xls, "ods": ods}


def contents(read):
    """A table as {name: cells}, with numbers as floats and blanks as None."""
    return {
        column.name: [
            None if blank else float(value) if column.kind == "number" else column.text(row)
            for row, (value, blank) in enumerate(zip(column.values, column.blanks(), strict=True))
        ]
        for column in read.columns
    }
