import pytest

from fuzzydedup.files.sheets.masks import masked, unmasked

PHONE = r"[<=9999999]###\-####;\(###\)\ ###\-####"


@pytest.mark.parametrize(
    ("format", "number", "shown"),
    [
        ("00000", 601, "00601"),
        ("00000", 0, "00000"),
        ("000-00-0000", 1234567890, "1234-56-7890"),
        ('0#" "##" "##" "##" "##', 612345678, "06 12 34 56 78"),
        (r"0####\ ######", 7700900100, "07700 900100"),
        ("(000) 000-0000", 212345678, "(021) 234-5678"),
        (r"\+0", 447700900123, "+447700900123"),
        ('"+49 "0', 4930123, "+49 4930123"),
        (r"\0#", 612345678, "0612345678"),
        (r"00\.00\.00", 12345, "01.23.45"),
        (r"\D\-00000", 1067, "D-01067"),
        ("0000/00", 12345, "0123/45"),
        ("### ### ###", 12345, "12 345"),
        ("[Blue][$-409]0000_)", 12, "0012"),
        ("[<=99999]00000;00000-0000", 2134, "02134"),
        ("[<=99999]00000;00000-0000", 21341234, "02134-1234"),
        (PHONE, 5550100, "555-0100"),
        (PHONE, 2125550100, "(212) 555-0100"),
    ],
)
def test_a_mask_shows_a_code_and_gives_its_number_back(format, number, shown):
    assert masked(number, format) == shown
    assert unmasked(shown, format) == number
    assert unmasked(f"{shown}x", format) is None


@pytest.mark.parametrize(
    "format",
    [
        *("General", "0", "@", 3, "#,##0", "000.00", "00%", "0.00E+00", "# ??/??", '0" kg"'),
        *('"$"00', r"#\ ##0", r"#\ ###\ ##0\ \k\r", "[$CHF-807] 00", "0_);(0)", '"', ""),
    ],
)
def test_a_quantity_is_left_a_number(format):
    assert masked(1234, format) is None


@pytest.mark.parametrize(("number", "format"), [(-5, "000"), (1.5, "000"), (0, "###-####")])
def test_a_mask_hides_no_part_of_a_number(number, format):
    assert masked(number, format) is None
