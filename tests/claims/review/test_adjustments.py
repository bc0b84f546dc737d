"""Reasoned adjustments, on canola that is insured for $200 an acre and owed $12,000."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from tests.office import words
from tests.pages import filled, refusal, send

WHY = {"clause": "BP 15(c)", "reason": "Hail was excluded.", "evidence": "The exclusion form"}
DOLLARS_OFF = {"kind": ["amount"], "way": "off", "amount": "1500", **WHY}


def approve_twice(desk, outsider, kind="indemnity"):
    desk.settle(kind)
    assert desk.claim(kind).state == "second_review"
    send(outsider(), desk.url("claim-approve", kind))
    return desk.claim(kind).approved


@pytest.mark.parametrize(
    ("typed", "approved", "printed"),
    [
        (DOLLARS_OFF, 10_500, "$12,000.00 − $1,500.00"),
        ({**DOLLARS_OFF, "way": "add", "amount": "9000"}, 20_000, "Held between nothing and"),
        ({**DOLLARS_OFF, "kind": ["acres"], "acres": "10"}, 10_000, "−10 acres × $200.00"),
        ({**WHY, "kind": ["uninsurable"]}, 0, "Field A is not insured: Hail was excluded."),
    ],
)
def test_it_is_printed_and_takes_a_second_review(hailed, outsider, typed, approved, printed):
    hailed.send("adjustment-new", **typed)
    assert approve_twice(hailed, outsider) == approved
    for said in (printed, "BP 15(c)", "The exclusion form"):
        assert said in hailed.report()


def test_it_carries_into_a_correction_until_it_is_struck_out(hailed, outsider):
    hailed.send("adjustment-new", **DOLLARS_OFF)
    approve_twice(hailed, outsider)
    send(hailed.client, hailed.url("claim-reopen"), reason="A late ticket")
    hailed.ticket(5000)
    assert approve_twice(hailed, outsider) == 9500
    hailed.send("adjustment-strike", hailed.unit.adjustments.get().pk, reason="It was covered.")
    assert hailed.due() == 1500


def test_part_of_a_field_is_not_insurable(farm):
    desk = farm("canola")
    desk.notice()
    send(desk.client, desk.line_url("part-new"), name="sod", acres="20")
    desk.appraise(0, "A, sod")
    desk.ticket(40000, "A:")
    desk.send("adjustment-new", kind=["uninsurable"], line="A, sod", **WHY)
    assert desk.due() == 8000  # 80 acres x 1,000 lb less 40,000


def test_it_belongs_to_one_claim(farm, office):
    policy = office.policy("canola", elections={"eligible_acres": "500"})
    desk = farm("canola", {}, {"prevented": True}, policy=policy)
    office.notice(desk.unit, "prevented")
    desk.notice()
    desk.ticket(40000)
    barred = {"kind": ["acres"], "way": "off", "acres": "30", "line": "B", **WHY}
    desk.send("adjustment-new", claim_kind="prevented", **barred)
    assert (desk.due("prevented"), desk.due()) == (8400, 12_000)


@pytest.mark.parametrize(
    ("typed", "field"),
    [
        ({"clause": ""}, "clause"),
        ({"reason": ""}, "reason"),
        ({"evidence": ""}, "evidence"),
        ({"way": ""}, "way"),
        ({"amount": ""}, "amount"),
        ({"kind": ["acres"], "acres": "101"}, "acres"),
    ],
)
def test_it_needs_all_its_parts(hailed, typed, field):
    form = hailed.unit_url("adjustment-new")
    assert list(refusal(hailed.client, form, **{**DOLLARS_OFF, **typed})) == [field]


def test_its_evidence_can_be_a_file(hailed):
    form = hailed.unit_url("adjustment-new")
    typed = filled(hailed.client.get(form), **{**DOLLARS_OFF, "evidence": ""})
    hailed.client.post(form, {**typed, "upload": SimpleUploadedFile("a.pdf", b"%PDF-1.4 %%EOF")})
    assert hailed.unit.adjustments.get().exhibit == hailed.unit.evidence.get()


def test_its_author_cannot_approve_it(hailed):
    send(hailed.supervisor, hailed.unit_url("adjustment-new"), **DOLLARS_OFF)
    hailed.submit()
    assert "You worked on this unit" in hailed.not_approved()


def test_supervisors_list_them(hailed, outsider):
    hailed.send("adjustment-new", **DOLLARS_OFF)
    listed = reverse("adjustments")
    assert "$1,500.00 taken off Indemnity BP 15(c)" in words(hailed.supervisor.get(listed))
    assert (
        "$1,500.00 taken off"
        in hailed.supervisor.get(listed, {"export": "csv"}).getvalue().decode()
    )
    assert "None yet" in words(outsider().get(listed))
