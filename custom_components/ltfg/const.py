"""The integration's name and options."""

DOMAIN = "ltfg"
CONF_HAND_OVER = "hand_over"
DEFAULT_TIMEOUT_SECONDS = 5
