from core.tables.reading import TableReader


def cells(*lines):
    text = "\n".join(['"id","text","cost"', '1,"plain",5', *lines])
    return TableReader(text).read().texts("text").tolist()[1:]


def test_a_backslash_escapes_a_quotation_mark():
    lines = r'2,"two \"O",6', r'3,"3\" hose, 4\"",7'
    assert cells(*lines) == ['two "O', '3" hose, 4"']


def test_a_cell_may_still_end_in_a_backslash():
    assert cells(r'2,"C:\logs\",6', r'3,"a\""b",7') == ["C:\\logs\\", r"a\"b"]
