import json

import pytest

ADVICE = "/api/v1/stocks/ess-shrimp/advice"


@pytest.mark.parametrize(
    ("address", "status", "said"),
    [
        ("/api/v1/stocks/cod/advice", 404, "ess-shrimp"),
        ("/api/v1/nothing", 404, "/api/v1/stocks"),
        (f"{ADVICE}?year=1700", 400, "1995–2014"),
        (f"{ADVICE}?rule=x", 400, "traffic-light"),
        (f"{ADVICE}?sbb=1", 400, "ssb"),
        (f"{ADVICE}?ssb=NaN", 400, "not a number"),
        (f"{ADVICE}?ssb=1&ssb=2", 400, "twice"),
        (f"{ADVICE}?lang=de", 400, "en, fr"),
        (f"{ADVICE}?ssb=-1&lang=fr", 400, "pas un nombre"),
    ],
)
def test_bad_input_gets_an_error_in_json(client, address, status, said):
    reply = client.get(address)
    assert (reply.status_code, list(reply.json)) == (status, ["error"])
    assert said in reply.json["error"]


def test_missing_numbers_are_null(client):
    advice = json.loads(client.get(f"{ADVICE}?year=1983").text, parse_constant=pytest.fail)
    assert advice["tac_t"] is None


def test_a_pages_query_gives_the_same_advice(client):
    plain = client.get(f"{ADVICE}?ssb=9000").json
    assert client.get(f"{ADVICE}?ssb=9000&panel=options&fbclid=x&utm_source=y&digest={plain['digest']}").json == plain


def test_a_link_made_with_other_data_is_warned_about(client):
    assert "other data" in client.get(f"{ADVICE}?digest=00000000").json["warnings"][0]
