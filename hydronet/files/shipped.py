"""The models that come with hydronet."""

from pathlib import Path

from hydronet.errors import ModelError, quoted, suggestion
from hydronet.fields import keyword

_PACKAGE = Path(__file__).parents[1]


def shipped_models() -> dict[str, Path]:
    """They lie inside an installed package, and beside it in a checkout."""
    folder = _PACKAGE / "models" if (_PACKAGE / "models").is_dir() else _PACKAGE.parent / "models"
    return {path.stem: path for path in sorted(folder.glob("*.toml"))}


def shipped_model(name: str) -> Path:
    """The model with this name, or the only one whose name holds this word."""
    models, word = shipped_models(), keyword(name).removesuffix(".toml")
    matches = [word] if word in models else [known for known in models if word in known.split("_")]
    if len(matches) != 1:
        raise ModelError(f"no shipped model is named {quoted(name)}. {suggestion(word, models)}")
    return models[matches[0]]
