"""The errors that Aislewright raises on purpose."""


class AislewrightError(Exception):
    """Something that the user can put right. The message is one line that names the cause and the cure."""


class InputError(AislewrightError, ValueError):
    """A file or an option that cannot be used as it is."""


class UnsuitedLayoutError(InputError):
    """A layout that the chosen way of routing does not apply to. A search passes over it."""


class ImpossibleUnitError(InputError):
    """A unit or a scale in which a drawing shows no building that can exist."""


class UnavailableError(AislewrightError):
    """Something that this installation or machine lacks."""
