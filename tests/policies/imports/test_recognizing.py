"""A record is known again under another spelling. Where that is doubtful, it is asked."""

import pytest

from appraisals.models import ProductionRecord
from policies.models import AcreageLine, Policyholder, Unit

from .shapes import CABBAGE, field, load

IN_NEW_YORK = {"State": "NY", "County": "Orleans", "Crop": "Cabbage", "Plan": None, "APH": 400}
IN_NEW_YORK |= {"Type": "Green (Fresh)", "Practice": "Summer Planted", "Policy #": 20002}


@pytest.mark.parametrize(
    ("again", "label"), [({}, "903-A"), ({"Farm": 903, "Tract": 1122}, "903-1122-A")]
)
def test_a_farm_left_out_or_a_tract_added_is_the_same_field(book, again, label):
    book.stores(field(Farm=903))
    book.stores(field(**again))
    assert AcreageLine.objects.get().label == label


@pytest.mark.parametrize(("answer", "labels"), [("903-A", ["930-A"]), ("new", ["903-A", "930-A"])])
def test_another_farm_number_is_asked_about(book, answer, labels):
    book.stores(field(Farm=903))
    assert "--answer field-20001-1-930-A=903-A|new" in book.refuses(field(Farm=930))
    book.stores(field(Farm=930), f"field-20001-1-930-A={answer}")
    assert sorted(line.label for line in AcreageLine.objects.all()) == labels


def test_but_not_where_the_file_has_both_fields(book):
    book.stores(field(Farm=903))
    assert "new fields: 1" in book.stores([field(Farm=930), field(Farm=903)])


def test_a_units_letters_are_its_structure_and_no_part_of_its_number(book):
    spellings = ("0001-0001 OU", "0001-0001OU", "0001-0001", "1-1")
    book.stores([field(**{"Unit #": each}) for each in spellings])
    assert list(Unit.objects.values_list("number", "structure")) == [("0001-0001", "optional")]
    assert AcreageLine.objects.get().acres == 160


def test_a_unit_that_was_stored_with_its_letters_is_known_again(book):
    book.stores(field())
    Unit.objects.update(number="0001 BU")
    assert "unchanged units: 1" in book.stores(field(**{"Unit #": "0001 BU"}))


@pytest.mark.parametrize(("answer", "holders"), [("same", 1), ("other", 2)])
def test_namesakes_in_two_states_are_asked_about(book, answer, holders):
    rows = [field(), field(**IN_NEW_YORK)]
    assert "--answer holder-20002=same|other" in book.refuses(rows)
    book.stores(rows, f"holder={answer}")
    assert Policyholder.objects.count() == holders


def test_a_namesakes_email_does_not_overwrite_anothers(book):
    book.stores(field(Email="first@example.com"))
    neighbor = field(County="Pembina", Email="second@example.com", **{"Policy #": 20002})
    assert "with another email" in book.refuses(neighbor)
    book.stores(neighbor, "holder-20002=other")
    emails = Policyholder.objects.order_by("pk").values_list("email", flat=True)
    assert list(emails) == ["first@example.com", "second@example.com"]


@pytest.mark.parametrize(
    "rows",
    [
        [field(), field(County="Pembina", **{"Policy #": 20002})],
        [field(Phone="555-0100"), field(Phone="555 0100", **IN_NEW_YORK) | {"Phone": "555-0100"}],
    ],
)
def test_one_grower_with_two_policies_is_not_asked_about(book, rows):
    book.stores(rows)
    assert Policyholder.objects.count() == 1


def standing():
    return list(ProductionRecord.objects.filter(struck_at=None).values_list("quantity", flat=True))


@pytest.mark.parametrize("is_one_file", [True, False])
def test_a_ticket_counts_once_however_its_buyer_is_spelt(tickets, is_one_file):
    buyers = ("Example Elevator", "Example, Elevator", "", "EXAMPLE ELEV. CO", "Exmaple Elevator")
    rows = [load(Quantity=52000, Buyer=each) for each in buyers]
    for content in [rows] if is_one_file else rows:
        tickets.stores(content)
    assert standing() == [52000]


def test_two_buyers_may_each_have_a_ticket_of_one_number(tickets):
    tickets.stores([load(Quantity=52000, Buyer="North Gin"), load(Quantity=48000, Buyer="A mill")])
    assert sorted(standing()) == [48000, 52000]


def test_a_new_weight_under_another_spelling_is_asked_about(tickets):
    tickets.stores(load(Quantity=52000, Buyer="Example Elevator"))
    assert "ticket-301=same|other" in tickets.refuses(load(Quantity=25000))
    tickets.stores(load(Quantity=25000), "ticket-301=same")
    assert standing() == [25000]


@pytest.mark.parametrize(("answer", "counted"), [("same", [480]), ("other", [480, 480])])
def test_one_ticket_on_two_fields_is_asked_about(tickets, answer, counted):
    rows = [load(CABBAGE, Quantity=480), load(CABBAGE, Quantity=480, Field="B")]
    assert "--answer ticket-301=same|other" in tickets.refuses(rows)
    tickets.stores(rows, f"ticket-301={answer}")
    assert standing() == counted


def test_a_load_that_is_split_between_fields_is_not(tickets):
    tickets.stores([load(CABBAGE, Quantity=300), load(CABBAGE, Quantity=180, Field="B")])
    assert sum(standing()) == 480
