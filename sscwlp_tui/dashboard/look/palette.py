"""The colours. Each is one of the 256 that any terminal has, and none carries a meaning alone."""

from textual.theme import Theme

TEXT = "#d0d0d0"
MUTED = "#8a8a8a"
FAINT = "#4e4e4e"
BLUE = "#5fafff"
DEEP_BLUE = "#005f87"
SEA = "#0087af"
SKY = "#afd7ff"
ORANGE = "#ffaf5f"
GREEN = "#87d787"
YELLOW = "#ffd75f"
RED = "#ff8787"
VIOLET = "#af87ff"
DEEP_VIOLET = "#875faf"
DEEP_GREEN = "#5f875f"
DEEP_YELLOW = "#af875f"
WHITE = "#ffffff"
TERRITORIES = ("#0087d7", "#5faf5f", "#af5f87", "#00afaf", "#afaf5f", "#8787d7")

THEME = Theme(
    name="sscwlp",
    primary=BLUE,
    secondary=VIOLET,
    accent=ORANGE,
    success=GREEN,
    warning=YELLOW,
    error=RED,
    foreground=TEXT,
    background="#121212",
    surface="#1c1c1c",
    panel="#303030",
    variables={
        "text-muted": MUTED,
        "border-blurred": FAINT,
        "block-cursor-background": DEEP_BLUE,
        "block-cursor-foreground": "#ffffff",
        "block-cursor-blurred-background": "#303030",
        "input-selection-background": DEEP_BLUE,
        "scrollbar": FAINT,
        "scrollbar-background": "#1c1c1c",
    },
)
