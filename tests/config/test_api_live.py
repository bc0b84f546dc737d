"""The API as its users meet it: over HTTP, with curl and generated requests."""

import os
import re
import subprocess
import sys
from decimal import Decimal

import pytest

from policies.office.staff import issue_token
from tests.office import TestOffice, pdf_words
from tests.policies.imports.files import ROOT, load_samples
from tests.programs import needs


@pytest.fixture
def office(transactional_db, clock):
    return TestOffice()


def test_the_walk_through_in_the_docs_works(office, live_server, tmp_path):
    needs("curl")
    needs("jq")
    load_samples()
    script = re.search(r"```sh\n(.*?)```", (ROOT / "docs/api.md").read_text("utf-8"), re.S)[1]
    given = {"TOKEN": issue_token(user=office.adjuster, name="curl"), "WINDROW": live_server.url}
    done = subprocess.run(
        ["sh", "-ec", script], cwd=tmp_path, env=os.environ | given, capture_output=True, text=True
    )
    assert done.returncode == 0, [done.stderr, *map(type(tmp_path).read_text, tmp_path.iterdir())]
    assert Decimal(done.stdout) == (60 * 400 * Decimal("0.75") - 10_000) * Decimal("12.5")
    assert "$100,000" in pdf_words((tmp_path / "report.pdf").read_bytes())


def test_generated_requests_meet_no_server_error(office, live_server, settings, tmp_path):
    settings.API_REQUESTS_PER_MINUTE = 100_000
    unit = office.submitted()
    # With real ids, requests get past the look-up and reach the services.
    (tmp_path / "schemathesis.toml").write_text(
        f'[parameters]\n"path.unit_id" = {unit.pk}\n"path.claim_id" = {unit.claims.get().pk}\n'
    )
    token = issue_token(user=office.supervisor, name="schemathesis")
    command = [
        sys.executable,
        "-m",
        "schemathesis.cli",
        "run",
        f"{live_server}/api/v1/openapi.json",
        "--header",
        f"Authorization: Bearer {token}",
        "--phases",
        "examples,fuzzing",
        "--checks",
        "not_a_server_error,response_schema_conformance",
        "--seed",
        "1",
        "--max-examples",
        "15",
        "--no-shrink",
        "--generation-database",
        "none",
    ]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    assert re.search(r"\d{3,} generated", done.stdout), done.stdout
