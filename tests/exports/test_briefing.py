import re

import pafdash
from tests.support import CRAB, FIXTURES

VERSION_1 = FIXTURES / "record-v1.json"


def test_the_command_writes_a_briefing_from_a_records_file(run, tmp_path):
    line = f"brief {CRAB} --set biomass=30000 --record"
    file = tmp_path / "brief.html"
    assert not run(line, VERSION_1, "--output", file)[0]
    text = re.sub(r"<script.*?</script>|<[^>]*>", "", file.read_text(encoding="utf-8"), flags=re.S).replace(
        "\u00a0", " "
    )
    tac = pafdash.advise(CRAB, inputs={"biomass": 30000})["tac_t"]
    assert f"TAC: {tac:,.0f} t" in text and "Test dissent" in text and "Commercial biomass 30,000 t" in text
    assert "cannot be written" in run(line, VERSION_1, "--output", tmp_path / "absent" / "brief.html")[2]
