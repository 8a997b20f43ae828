from pathlib import Path

import pytest

from fuzzydedup.errors import DataError

WESTERN = "Renée Müller,Åberg Muñoz,O’Neil Gonçalves,Søren Weiß"
RUSSIAN = "Иван Петров,Мария Смирнова,Алексей Кузнецов,Ольга Васильева,Дмитрий Соколов"


def csv_of(names):
    return "id,name\n" + "".join(f"{i},{name}\n" for i, name in enumerate(names.split(",")))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_a_byte_order_mark_settles_the_encoding(read, encoding):
    table = read(f"\ufeff{csv_of('Zoë,李雷 😀')}".encode(encoding))
    assert (table.columns, table.rows) == (["id", "name"], [["0", "Zoë"], ["1", "李雷 😀"]])
    assert not table.notes


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("utf-16-le", WESTERN),
        ("utf-16-be", RUSSIAN),
        ("cp1252", WESTERN),
        ("cp1252", "Ann,José"),
        ("cp1252", "Tea £3,Mug €4,Acme® 20°C,½ cup"),
        ("cp1252", "Šimon Núñez,José Peña,Hélène Côté"),
        ("cp1252", "Þór Guðmundsson,Sigríður Jónsdóttir"),
        ("cp1250", "Łukasz Wałęsa,Małgorzata Dąbrowska,Józef Woźniak"),
        ("cp1250", "Jiří Dvořák,Tomáš Černý,Růžena Němcová"),
        ("iso8859-2", "Michał Dąbrowski,Kraśnik,Józef Woźniak,Śląsk"),
        ("cp1254", "Ayşe Yılmaz,Çağla Öztürk,İbrahim Doğan"),
        ("mac-roman", "Renée Müller,José Muñoz,François Lefèvre"),
        ("cp850", "Renée Müller,Jörg Schäfer,François Weiß"),
        ("cp1251", RUSSIAN),
        ("koi8-r", RUSSIAN),
        ("cp1253", "Γιώργος Παπαδόπουλος,Μαρία Οικονόμου,Νίκος Γεωργίου,Ελένη Νικολάου"),
        ("cp932", "山田 太郎,佐藤 はなこ,鈴木 一郎,東京都の高橋さん,タナカ ケンジ"),
        ("gbk", "王伟,李娜,张敏,刘洋,北京市朝阳区,上海市浦东新区,陈静"),
        ("gbk", "陈波,李超,高峰"),
        ("cp866", RUSSIAN),
        ("cp1257", "Jānis Bērziņš,Līga Kalniņa,Mārtiņš Ozoliņš"),
        ("cp1255", "דוד כהן,שרה לוי,משה מזרחי,רחל אברהם,יוסף פרידמן,תל אביב"),
        ("cp1256", "محمد أحمد,فاطمة علي,عبد الله الحسن,مريم إبراهيم,القاهرة"),
        ("cp874", "สมชาย ใจดี,สมหญิง รักเรียน,วิชัย ศรีสุข,กรุงเทพมหานคร"),
        ("euc-jp", "山田 太郎,佐藤 はなこ,鈴木 一郎,東京都の高橋さん,タナカ ケンジ"),
        ("big5", "陳志明,林淑芬,張家豪,黃美玲,台北市中正區,高雄市"),
        ("cp949", "김민준,이서연,박지훈,서울특별시 강남구,최수빈"),
    ],
)
def test_an_unmarked_encoding_is_guessed_and_stated(read, encoding, names):
    table = read(csv_of(names).encode(encoding))
    assert [name for _, name in table.rows] == names.split(",")
    assert "--encoding overrules" in table.notes


def test_the_whole_file_decides_and_not_its_start(read):
    assert read(b"id,name\n" + b"1,Ann\n" * 100_000 + b"2,Ren\xe9e\n").rows[-1] == ["2", "Renée"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "UTF-16", "utf-32", "latin1", "windows-1252"])
def test_an_encoding_can_be_named(read, encoding):
    table = read("id,name\n1,Zoë\n".encode(encoding), encoding=encoding)
    assert (table.columns, table.rows) == (["id", "name"], [["1", "Zoë"]])


def test_a_named_encoding_that_does_not_fit(read):
    with pytest.raises(DataError, match="does not begin as utf-16 does"):
        read("id,name\n", encoding="utf-16")


def test_the_option_overrules_the_guess(read):
    table = read(b"id,name\n1,Ren\xe8e\n", encoding="cp1250")
    assert (table.rows, table.notes) == ([["1", "Renče"]], "")


@pytest.mark.parametrize("legacy_rows", [1, 9])
def test_a_file_that_is_partly_utf8_is_never_read_as_a_code_page(read, legacy_rows):
    data = "id,name\n1,Müller\n".encode() + b"2,Ren\xe9e\n" * legacy_rows
    with pytest.raises(DataError, match=r"line 3: the byte \\xe9 is not valid utf-8"):
        read(data)
    assert read(data, rejects="bad.csv").rows == [["1", "Müller"]]
    assert r"2,Ren\xe9e" in Path("bad.csv").read_text()


def test_a_stray_byte_in_the_only_accented_line(read):
    with pytest.raises(DataError, match="line 2: the byte"):
        read(b"id,name\n1,Zo\xeb " + "Côté\n".encode())


def test_utf16_that_is_cut_short_is_an_error(read):
    with pytest.raises(DataError, match="line 2: the byte"):
        read("id,name\n1,Ann".encode("utf-16")[:-1])
