from django.utils.html import escape

from tests.support.cast import signed_in
from tests.support.tour import AWKWARD, awkward_tour


def test_awkward_names_stay_text_on_every_page(cast):
    client = signed_in(cast.owner)
    for name, path in awkward_tour(cast).items():
        page = client.get(path).text
        # The top bar always names the reader, so it proves nothing about the page.
        assert escape(AWKWARD) in page.partition("<main")[2], name
        assert "<script>alert" not in page, name
