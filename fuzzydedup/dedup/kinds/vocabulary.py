"""What is known about words before any file is seen. All of it is in cleaned form."""

from functools import cache


@cache
def nickname_pairs() -> list[tuple[str, str]]:
    """English given names, each with one of its nicknames."""
    from nicknames import name_triplets

    return [(name, nick) for name, relation, nick in name_triplets() if relation == "has_nickname"]


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


def _short_forms(text: str) -> dict[str, str]:
    """Read "st=street,str" as two words that become "st"."""
    groups = (group.split("=") for group in text.split())
    return {word: short for short, words in groups for word in words.split(",")}


PLACEHOLDERS = (
    *("n/a", "n.a.", "#n/a", "nan", "none", "null", "nil", "unknown", "unk", "undefined", "blank"),
    *("missing", "not available", "not applicable", "not known", "not given", "not provided"),
    *("not specified", "unspecified", "no data", "tbd", "tba", "xxx", "xxxx", "test", "unlisted"),
    *("unbekannt", "inconnu", "desconocido", "onbekend", "k.a.", "keine", "no address"),
)
ANY_PLACEHOLDERS = (*PLACEHOLDERS, "na")
NAME_PLACEHOLDERS = tuple(word for word in PLACEHOLDERS if word not in {"null", "nan", "blank"})
"""Null and Blank are surnames, and Nan is a given name."""

NO_MAILBOXES = _words("none no noemail nomail noreply donotreply unknown na null test dummy nobody")
OFFICE_MAILBOXES = _words(
    "info contact office admin sales support service hello mail enquiries reception accounts"
)
MAIL_HOSTS = _words(
    "gmail googlemail yahoo ymail hotmail outlook live msn aol icloud me mac proton protonmail gmx"
    " web t-online mail email yandex qq 163 126 naver orange wanadoo free libero comcast verizon"
    " att sbcglobal btinternet example"
)
"""An address at one of these says nothing of a firm."""
NO_DATES = (
    "0001-01-01",
    "1753-01-01",
    "1899-12-30",
    "1899-12-31",
    "1900-01-01",
    "1970-01-01",
    "9999-12-31",
)
NO_CODES = (
    *(digit * length for digit in "0123456789" for length in range(7, 13)),
    *("123456789", "1234567890", "12345678", "9876543210", "987654321"),
)

TITLES = _words("mr mrs ms miss mx dr prof rev sir dame herr frau mme mlle sra srta dott ing")
CREDENTIALS = _words("phd esq dds dmd dvm cpa cfa mba rn msc bsc llm obe mbe facs pmp")
SHORT_CREDENTIALS = _words("md do jd ma ba ms bs pe np pa")
"""These are names too, so they count as credentials only after a comma."""
SEX_OF_TITLES = _short_forms("m=mr,sir,herr f=mrs,ms,miss,dame,frau,mme,mlle,sra")
SEXES = _short_forms(
    "m=m,male,man,boy,mannlich,masculino,masculin,homme,hombre"
    " f=f,female,woman,girl,w,weiblich,femenino,feminino,feminin,femme,mujer"
)
SEX_CODES = {"1": "m", "2": "f"}
SUFFIXES = _short_forms("jr=jr,jnr,junior sr=sr,snr,senior ii=ii,2nd iii=iii,3rd iv=iv")
PARTICLES = _words(
    "van von der den de del della di da dos du la le el al bin ben ter ten st mac mc"
)

LEGAL_FORMS = _words(
    "inc incorporated corp corporation co company ltd limited llc llp lp plc gmbh mbh ag kg ohg ug"
    " sa sarl sas srl spa bv nv ab oy oyj aps pty pvt pte ltda kk the and comp lllp pllc pc gbr"
    " kgaa eg ev sasu eurl snc sl slu sau lda eireli bvba sprl vof asa sro kft zrt nyrt doo ooo oao"
    " zao pao jsc pjsc ojsc cjsc sdn bhd tbk fze fzco wll"
)
LONG_LEGAL_FORMS = (
    *("sp z o o", "spolka z ograniczona odpowiedzialnoscia", "spolka akcyjna", "spol s r o"),
    *("s r o", "s a r l", "s r l", "s p a", "s a s", "s a de c v", "s de r l", "d o o", "a s"),
    *("private limited", "public limited company", "limited liability company", "sendirian berhad"),
    *("limited partnership", "proprietary limited", "gesellschaft mit beschrankter haftung"),
    *("aktiengesellschaft", "kommanditgesellschaft", "societe anonyme", "sociedad anonima"),
    *("sociedad limitada", "societa per azioni", "besloten vennootschap", "aktiebolag", "ltd sti"),
)
"""These are dropped only from the end of a name."""
UNSPACED_LEGAL_FORMS = (
    *("株式会社", "有限会社", "合同会社", "合资会社", "(株)", "(有)"),
    *("股份有限公司", "有限责任公司", "有限公司"),
    *("주식회사", "유한회사", "(주)"),
)

SIBLING_WORDS = _words(
    "black white red blue green yellow orange purple pink brown grey gray navy olive beige silver"
    " gold teal khaki ivory xxs xs xl xxl xxxl small medium large men mens women womens kids boys"
    " girls north south east west left right upper lower ii iii iv vi vii viii ix xi xii"
)
"""Colours, sizes and the like: two names that each have their own are of two things."""
PLATFORMS = _words(
    "facebook instagram twitter x linkedin youtube tiktok yelp tripadvisor etsy ebay amazon google"
    " github medium wikipedia linktr bit vk"
)
"""On these sites it is the path that says whose page it is."""
JOB_FORMS = _short_forms(
    "mgr=manager dir=director sr=senior,snr jr=junior eng=engineer,engineering asst=assistant"
    " exec=executive admin=administrator mktg=marketing ops=operations rep=representative"
) | dict.fromkeys(_words("of for and"), "")
ORGANISATION_FORMS = _short_forms(
    "intl=international assn=association,assoc univ=university inst=institute ctr=center,centre"
    " dept=department bros=brothers mfg=manufacturing svc=service,services,svcs natl=national"
    " st=saint,street mt=mount grp=group tech=technology,technologies lab=laboratory,laboratories"
    " mgmt=management sys=systems hosp=hospital 2=ii 3=iii 4=iv"
)
ORGANISATION_WORDS = _words(
    "intl assn univ inst ctr dept bros mfg svc natl grp tech lab labs mgmt sys hosp holding"
    " holdings industries enterprises solutions partners associates consulting bank trust"
    " foundation society school academy college church club hotel inn restaurant cafe bar grill"
    " shop store market trading products global sons of"
)

STREET_TYPES = _short_forms(
    "st=st,street,str,strasse,saint ave=ave,avenue,avenida,avda rd=rd,road dr=dr,drive,drv"
    " blvd=blvd,boulevard ln=ln,lane ct=ct,court,crt pl=pl,place,platz sq=sq,square"
    " hwy=hwy,highway pkwy=pkwy,parkway ter=ter,terrace,terr cir=cir,circle,circuit"
    " cres=cres,crescent cl=cl,close trl=trl,trail way=way plz=plz,plaza box=box rue=rue"
    " via=via calle=calle rua=rua weg=weg"
) | {"av": "av"}
STREET_FORMS = (
    STREET_TYPES
    | _short_forms(
        "n=north s=south e=east w=west ne=northeast nw=northwest se=southeast sw=southwest"
        " fl=floor bldg=building mt=mount 1st=first 2nd=second 3rd=third 4th=fourth 5th=fifth"
        " 6th=sixth 7th=seventh 8th=eighth 9th=ninth 10th=tenth"
    )
    | dict.fromkeys(_words("apartment apt suite ste unit flat no nr po post office"), "")
)
PLACE_FORMS = _short_forms("st=saint,sankt mt=mount ft=fort n=north s=south e=east w=west")

SURNAMES = _words(
    "smith johnson williams brown jones miller davis wilson anderson taylor moore jackson white"
    " harris thompson robinson clark walker hall young king wright hill green adams baker campbell"
    " roberts evans turner davies edwards hughes wood murphy garcia rodriguez martinez hernandez"
    " lopez gonzalez perez sanchez fernandez gomez silva santos oliveira pereira muller mueller"
    " schmidt schneider fischer weber meyer wagner becker schulz hoffmann dubois durand moreau"
    " lefebvre rossi russo ferrari bianchi jansen bakker visser hansen nielsen andersson johansson"
    " nowak kowalski novak ivanov smirnov yilmaz kaya nguyen tran wang zhang liu chen park choi"
    " sato suzuki tanaka patel singh kumar sharma khan cohen"
)
"""The commonest surnames of many countries. A column of surnames nearly always holds a few."""

GIVEN_NAMES = _words(
    "hans peter klaus jurgen wolfgang uwe stefan sabine ursula monika petra renate karin andreas"
    " jean pierre michel philippe nathalie sylvie francoise camille jose juan luis carlos antonio"
    " manuel maria carmen ana joao pedro giuseppe giovanni marco luca giulia francesca jan piotr"
    " anna katarzyna lars erik sven ingrid ivan olga sergei mehmet ayse mohammed muhammad ahmed"
    " fatima raj priya noah liam oliver mia chloe dieter gunter horst jorg matthias lukas heike"
    " birgit katrin anja alain jacques francois olivier laurent isabelle monique helene javier"
    " miguel alejandro diego jorge pablo lucia marta pilar elena sofia paulo rafael tiago matteo"
    " alessandro paolo chiara pieter willem hendrik marieke anders nils henrik astrid mikko juha"
    " krzysztof tomasz marek agnieszka magdalena petr pavel jana istvan laszlo aleksandr aleksei"
    " aleksey andrei andrey dmitrii dmitriy dmitry sergey igor vladimir mikhail nikolay natalya"
    " natalia tatyana irina svetlana ekaterina mariya georgios giorgos dimitris nikos eleni mustafa"
    " emre zeynep ali omar hassan ibrahim yusuf aisha layla amit rahul sanjay vijay anil sunita"
    " pooja hiroshi takashi kenji yuki wei ming kwame chinedu ngozi"
)
"""Common given names beyond the English ones that the nicknames package lists."""


@cache
def given_names() -> frozenset[str]:
    return GIVEN_NAMES.union(*nickname_pairs()) - SURNAMES
