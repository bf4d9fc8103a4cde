"""The manual's generated tables are those that the code gives now."""

from benchmarks.validation import regenerated


def test_the_catalogue_and_the_validation_page_are_current():
    pages, pictures = regenerated()

    for path, text in pages.items():
        assert path.read_text(encoding="utf-8") == text, "run: python benchmarks/validation.py"
    assert all(path.exists() and any(path.name in text for text in pages.values()) for path in pictures)
