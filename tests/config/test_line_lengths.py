"""No formatter lays out the templates or the scripts, so this keeps their lines short."""

from django.conf import settings

LONGEST_LINE = 120
PATTERNS = ("templates/**/*.*", "static/windrow/**/*.js")


def test_no_line_of_a_template_or_a_script_is_too_long():
    paths = [path for pattern in PATTERNS for path in settings.SITE_FOLDER.glob(pattern)]
    assert paths
    too_long = []
    for path in sorted(paths):
        for number, line in enumerate(path.read_text("utf-8").splitlines(), start=1):
            if len(line) > LONGEST_LINE:
                too_long.append(f"{path.relative_to(settings.SITE_FOLDER)}:{number}")
    assert too_long == []
