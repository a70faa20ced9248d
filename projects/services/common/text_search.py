from django.db.models import Q


def containing(field: str, term: str) -> Q:
    """SQLite folds the case of ASCII letters only, so other terms are tried in the usual cases."""
    spellings = {term} if term.isascii() else {term, term.lower(), term.upper(), term.capitalize()}
    return Q(*[(f"{field}__icontains", text) for text in sorted(spellings)], _connector=Q.OR)
