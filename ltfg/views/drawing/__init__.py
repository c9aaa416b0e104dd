"""The one place where results are drawn: for the terminal, the studio, the report and a notebook.

`outline` says what is shown, as `blocks`; `terminal` and `html` say how. Users' words reach either only as text.
"""
