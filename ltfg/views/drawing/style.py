"""The CSS of all that is drawn, light and dark. Every rule is under a class of ours, as a page may have others."""

_COLOURS = """
.ltfg, .ltfg-picture {
  --l-paper: #fff; --l-panel: #f5f6f8; --l-rule: #d8dce2; --l-line: #a3abb7; --l-ink: #1d2229; --l-faint: #636c78;
  --l-blue: #1f5fce; --l-red: #c4262e; --l-amber: #935f00; --l-green: #1a7a3c;
  --l-on-blue: #e6eefc; --l-on-red: #fdeaea; --l-on-amber: #fdf1d8; --l-on-green: #e2f5e8;
  --l-mono: ui-monospace, "SF Mono", Menlo, Consolas, "DejaVu Sans Mono", monospace;
}
@media (prefers-color-scheme: dark) {
  .ltfg, .ltfg-picture {
    --l-paper: #14171c; --l-panel: #1c2027; --l-rule: #333a45; --l-line: #5d6775; --l-ink: #e2e6ec; --l-faint: #949eab;
    --l-blue: #7db0ff; --l-red: #ff8585; --l-amber: #e6b450; --l-green: #66cc88;
    --l-on-blue: #1b2b45; --l-on-red: #3d2023; --l-on-amber: #392e17; --l-on-green: #183323;
  }
}
"""

PICTURE_STYLE = (
    _COLOURS
    + """
.ltfg-picture text { font: 13px var(--l-mono); fill: var(--l-ink); text-anchor: middle; white-space: pre; }
.ltfg-picture .left { text-anchor: start; }
.ltfg-picture .right { text-anchor: end; }
.ltfg-picture .paper { fill: var(--l-paper); }
.ltfg-picture .category { fill: var(--l-blue); font-weight: 600; }
.ltfg-picture text.meant { fill: var(--l-green); font-weight: 600; text-decoration: underline; }
.ltfg-picture .caption { fill: var(--l-faint); font: 12px system-ui, sans-serif; }
.ltfg-picture .sign { fill: var(--l-faint); font-size: 20px; }
.ltfg-picture .branch, .ltfg-picture .arc { fill: none; stroke: var(--l-line); }
.ltfg-picture .arc.used { stroke: var(--l-blue); }
.ltfg-picture .vertex { fill: var(--l-faint); }
.ltfg-picture .box rect { fill: var(--l-panel); stroke: var(--l-rule); }
.ltfg-picture .box.unused text { fill: var(--l-faint); }
.ltfg-picture .box.used rect { fill: var(--l-on-blue); stroke: var(--l-blue); }
.ltfg-picture .box.joker rect { fill: var(--l-on-green); stroke: var(--l-green); stroke-dasharray: 4 2; }
"""
)

STYLE = (
    PICTURE_STYLE
    + """
.ltfg { color: var(--l-ink); background: var(--l-paper); font: 14px/1.45 system-ui, sans-serif; text-align: left; }
.ltfg.cell { padding: 12px 16px; border-radius: 8px; }
.ltfg p { margin: 8px 0; }
.ltfg .verdict { margin: 0 0 10px; font-size: 16px; }
.ltfg .accept, .ltfg .confirm, .ltfg .reject { padding: 2px 10px; border-radius: 12px; font-weight: 650; }
.ltfg .accept, .ltfg span.meant { color: var(--l-green); }
.ltfg .reject, .ltfg span.heard { color: var(--l-red); }
.ltfg .accept, .ltfg dd span.meant { background: var(--l-on-green); }
.ltfg .reject, .ltfg dd span.heard { background: var(--l-on-red); }
.ltfg .confirm { color: var(--l-amber); background: var(--l-on-amber); }
.ltfg dd span { border-radius: 3px; }
.ltfg .faint, .ltfg .place { color: var(--l-faint); }
.ltfg .place { white-space: nowrap; font-size: 12px; }
.ltfg .strong { font-weight: 650; }
.ltfg dl { display: grid; grid-template-columns: 4.6em minmax(0, 1fr); gap: 3px 10px; margin: 8px 0 12px; }
.ltfg dt { float: none; width: auto; color: var(--l-faint); font-size: 13px; font-weight: 400; line-height: 20px; }
.ltfg dd, .ltfg td { font: 13px/20px var(--l-mono); white-space: pre-wrap; }
.ltfg dd { float: none; width: auto; margin: 0; overflow-wrap: anywhere; }
.ltfg details { border-top: 1px solid var(--l-rule); }
.ltfg summary { display: list-item; padding: 7px 0; font-weight: 600; cursor: pointer; }
.ltfg summary::marker { color: var(--l-faint); }
.ltfg .wide { margin: 0 0 12px; overflow-x: auto; }
.ltfg .wide svg { display: block; max-width: none; }
.ltfg .wide.fitted svg { max-width: 100%; height: auto; }
.ltfg table { margin: 0; border-collapse: collapse; table-layout: auto; color: inherit; }
.ltfg tr { background: none; }
.ltfg th { color: var(--l-faint); font-size: 12px; font-weight: 400; border-bottom: 1px solid var(--l-rule); }
.ltfg th, .ltfg td { padding: 2px 16px 2px 0; text-align: left; vertical-align: baseline; }
.ltfg th:last-child, .ltfg td:last-child { padding-right: 0; }
.ltfg td.short { white-space: pre; }
.ltfg .figure { text-align: right; white-space: nowrap; }
.ltfg-picture .grid { stroke: var(--l-rule); fill: none; }
.ltfg-picture .guide { stroke: var(--l-line); stroke-dasharray: 4 3; fill: none; }
.ltfg-picture .series path { fill: none; stroke: currentColor; stroke-width: 2; }
.ltfg-picture .series circle, .ltfg-picture .series text { fill: currentColor; }
.ltfg-picture .series-0 { color: var(--l-blue); }
.ltfg-picture .series-1 { color: var(--l-red); }
.ltfg-picture .series-2 { color: var(--l-amber); }
.ltfg-picture .series-1 path { stroke-dasharray: 6 3; }
.ltfg-picture .series-2 path { stroke-dasharray: 2 3; }
"""
)
