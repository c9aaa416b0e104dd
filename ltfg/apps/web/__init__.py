"""What our servers share. Call `require_extra` before importing `guards`, `messages` or `running`."""

from ltfg.extras import require


def require_extra() -> None:
    require("serve", "starlette", "uvicorn")
