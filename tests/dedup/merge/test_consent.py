from itertools import permutations

import pytest

from tests.dedup.merge.cluster import dropped, merged, merging

GRANTS = (
    "Accepts Email Marketing,accepts_marketing,Opt In,optin,SMS_OPT_IN,Opt-in (yes/no),Newsletter,"
    "Subscribed,GDPR consent,OK to call,oktoemail,Can Contact,Contactable,Allow SMS,Email,"
    "Send Marketing Materials,Not opted out,Receives mail,Consent (no third parties),Opt In/Out,"
    "Werbeeinwilligung,Consentement,Acepta publicidad,Nieuwsbrief,Inscrito no newsletter,Consenso"
)
REFUSALS = (
    "HasOptedOutOfEmail,HASOPTEDOUTOFFAX,DoNotCall,donotbulkemail,Do not allow Emails,No mail,"
    "NOMAIL,no_marketing,Email Opt Out,optout,Unsubscribed,is_unsubscribed,DNC,Don't contact,"
    "Do Not Sell,Do not solicit,Suppressed,Exclude from mailings,Consent withdrawn,Email bounced,"
    "Requests no email,Marketing declined,Not subscribed,Opt-in pending,Keine Werbung,Werbesperre,"
    "Newsletter abgemeldet,Ne pas contacter,Désinscrit,No llamar,Não contactar,Geen nieuwsbrief"
)
ANSWERS = [
    ("yes", "no"),
    ("TRUE", "FALSE"),
    ("1", "0"),
    ("Y", "N"),
    ("x", ""),
    ("ja", "nein"),
    ("Sí", "No"),
    ("yes", "none"),
]


def winners(name, values, **more):
    """What a column gives, whichever way round its rows are."""
    return {merged({name: cells}, **more)[0] for cells in set(permutations(values))}


@pytest.mark.parametrize("name", GRANTS.split(","))
def test_a_no_beats_any_number_of_consents(name):
    for yes, no in ANSWERS:
        assert winners(name, [yes, yes, no]) == {no}


@pytest.mark.parametrize("name", REFUSALS.split(","))
def test_a_yes_wins_where_the_name_refuses(name):
    for yes, no in ANSWERS:
        assert winners(name, [no, no, yes]) == {yes}


@pytest.mark.parametrize(
    ("name", "loser", "winner"),
    [
        ("Status", "subscribed", "unsubscribed"),
        ("Status", "subscribed", "cleaned"),
        ("Status", "subscribed", "pending"),
        ("Status", "pending", "unsubscribed"),
        ("Status", "Active", "Opted out"),
        ("Status", "angemeldet", "abgemeldet"),
        ("Lead Status", "Open", "Do Not Contact"),
        ("Email Marketing Consent", "SUBSCRIBED", "NOT_SUBSCRIBED"),
        ("Email Marketing Consent", "NEVER_SUBSCRIBED", "UNSUBSCRIBED"),
        ("Marketing contact status", "Marketing contact", "Non-marketing contact"),
        ("Do not allow Emails", "Allow", "Do Not Allow"),
        ("Opt-out", "Inactive", "Active"),
        ("Opt-out", "Subscribed", "Unsubscribed"),
        ("Solicit Code", "None", "No mail"),
        ("Consent", "yes", "ask her first"),
        ("Consent", "Yes", "No - by phone"),
        ("Unsubscribed at", "", "3 May 2021"),
        ("UNSUB_TIME", "0000-00-00 00:00:00", "2021-05-03 10:00:00"),
        ("opted_out_at", "0", "1620036000"),
    ],
)
def test_the_more_cautious_status_wins(name, loser, winner):
    assert winners(name, [loser, loser, winner]) == {winner}


@pytest.mark.parametrize("blank", ["", "n/a"])
def test_a_blank_says_nothing_where_the_column_can_say_no(blank):
    assert winners("Opt in", [blank, blank, "yes"], others={"Opt in": ["no"]}) == {"yes"}
    assert winners("Opt in", [blank, blank, "no"]) == {"no"}
    assert winners("Opt out", [blank, blank, "no"]) == {"no"}


def test_refusals_of_different_channels_all_stand():
    assert merged({"Preference": ["Do not call", "No mail"]}) == ["Do not call; No mail"]
    assert merged({"Opted out of": ["Email", "SMS, Post"]}) == ["Email, SMS, Post"]
    assert merged({"Marketing permissions": ["Email, SMS", "SMS, Post"]}) == ["SMS"]


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("Tax Exempt", ["yes", "no"]),
        ("Email verified", ["true", "false"]),
        ("Primary contact", ["Y", "N"]),
        ("Marketing qualified", ["yes", "no"]),
        ("Donor notes", ["yes", "no"]),
        ("Subscription status", ["active", "canceled"]),
        ("Payment status", ["paid", "declined"]),
        ("Consent source", ["web form", "paper"]),
        ("Opt-in date", ["3 May 2021", "4 June 2020"]),
        ("Last name", ["Robinson", "Robins"]),
    ],
)
def test_other_columns_are_not_taken_for_consent(name, values):
    assert merging({name: values}).rules == {}


def test_the_overruled_consent_is_listed_but_no_other_spelling_of_the_refusal():
    assert dropped({"Opt in": ["yes", "no", "No", "Y"]})[0] == ("Opt in", "yes")
    assert dropped({"Opt in": ["no", "N", "0"]}) == []
