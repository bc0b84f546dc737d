def test_an_approved_claim_is_owed_its_worksheet(office):
    claim = office.approve(office.submitted(30000))
    assert (claim.state, claim.approved) == ("approved", 50000)
