// The report's style sheet.

import { Markup } from '../../../support/text/markup.ts';

/** Blue and vermilion or orange are Okabe and Ito's, which stay apart under colour blindness. */
const COLOURS = `
:root { color-scheme: light; --paper: #fff; --ink: #1c2228; --muted: #56616c; --rule: #dde2e7;
  --wash: #f2f5f8; --fixed: #0072b2; --float: #d55e00; --heat: 86 170 225; --alert: #fdf0e1; }
@media screen and (prefers-color-scheme: dark) {
  :root { color-scheme: dark; --paper: #14181c; --ink: #e6eaee; --muted: #a3aeb9; --rule: #323a43;
    --wash: #1e242b; --fixed: #56b4e9; --float: #e69f00; --heat: 20 98 150; --alert: #382a12; }
}`;

const TEXT = `
* { box-sizing: border-box; print-color-adjust: exact; }
body { max-width: 58rem; margin: 0 auto; padding: 2rem 1.25rem 4rem; background: var(--paper);
  color: var(--ink); font: 1rem/1.5 system-ui, sans-serif; overflow-wrap: anywhere; }
h1 { margin: 0 0 1rem; font-size: 1.9rem; line-height: 1.2; }
h2 { margin: 3rem 0 .5rem; padding-top: 1rem; border-top: 1px solid var(--rule); font-size: 1.3rem; }
p { max-width: 46rem; margin: .6rem 0; }
a, summary { color: var(--fixed); }
code { font: .88em ui-monospace, monospace; }
p code { white-space: nowrap; }
small, .note { color: var(--muted); font-size: .82rem; font-weight: 400; }
small { display: block; line-height: 1.3; }
nav { display: flex; flex-wrap: wrap; gap: .3rem 1.1rem; margin-top: 1.5rem; font-size: .9rem; }
summary { padding: .3rem 0; cursor: pointer; font-size: .9rem; }
.alert, .absent { max-width: none; padding: .6rem .9rem; border-left: 3px solid var(--muted);
  background: var(--wash); font-size: .92rem; }
.alert { border-color: var(--float); background: var(--alert); }
.flag { padding: 0 .4em; border: 1px solid var(--float); border-radius: .3em;
  background: var(--alert); font-size: .78rem; font-weight: 600; white-space: nowrap; }
.verdict { margin: 1rem 0; padding-left: .9rem; border-left: 4px solid var(--float); }
.verdict.better { border-color: var(--fixed); }
.verdict h2 { margin: 0; padding: 0; border: 0; }
.verdict .plotted thead th:first-child { width: 7rem; }
dd { margin: 0; }
.tiles { display: grid; grid-template-columns: repeat(auto-fill, minmax(max(13rem, 30%), 1fr)); gap: .6rem; margin: .6rem 0; }
.tiles > div { padding: .7rem .9rem; border-radius: .4rem; background: var(--wash); }
.tiles dt { font-size: .88rem; }
.tiles b { font-size: 1.5rem; font-weight: 600; }
.terms { display: grid; grid-template-columns: max-content 1fr; gap: .25rem 1.2rem; font-size: .9rem; }
.terms dt { font-weight: 600; }
.panels { display: flex; flex-wrap: wrap; align-items: start; gap: 0 1.6rem; }
.panels > * { min-width: 0; max-width: 100%; }
.halves > * { flex: 1 1 19rem; }`;

const TABLES = `
table { width: 100%; margin: 1rem 0 .4rem; border-collapse: collapse; font-size: .9rem;
  font-variant-numeric: tabular-nums; }
caption { padding: .2rem 0; font-weight: 600; text-align: left; }
th, td { padding: .3rem .5rem; font-weight: 400; text-align: right; }
td, thead th { overflow-wrap: normal; }
th:first-child { min-width: 4.5rem; text-align: left; }
thead th { color: var(--muted); font-size: .82rem; }
tr { border-bottom: 1px solid var(--rule); }
.chosen { background: var(--wash); }
.chosen > *, .total > * { font-weight: 600; }
.within > th:first-child { padding-left: 1.5rem; color: var(--muted); }
.within .bar { opacity: .45; }
.scroll { overflow-x: auto; }
details table { max-width: 38rem; }
.plotted { table-layout: fixed; }
.plotted thead th { width: 4.6rem; }
.plotted thead th:first-child { width: 20%; }
#errors .plotted thead th:first-child { width: 31%; }
.bars thead th:first-child { width: 36%; }
.bars thead th:nth-child(2) { width: 7.5rem; }
.plot { padding: 0 1.3rem 0 2rem; }
.plot > svg { display: block; width: 100%; height: 2rem; }
.heat { width: auto; border-collapse: separate; border-spacing: 2px; }
.heat thead th:not(:first-child), .heat td { padding-inline: .3rem; text-align: center; }
.heat th { max-width: 9rem; overflow-wrap: break-word; }
.heat thead th:first-child { white-space: nowrap; }
.heat td { width: 4.2rem; min-width: 3rem; }
.heat tbody td { border-radius: .2rem; background: rgb(var(--heat) / calc(.06 + .94 * var(--share))); }
.heat td small { color: inherit; font-size: .74rem; }
.hit { outline: 1.5px solid var(--ink); outline-offset: -1.5px; font-weight: 600; }`;

const CHARTS = `
svg { overflow: visible; }
text { fill: var(--muted); font-size: 12px; text-anchor: middle; }
text.left { text-anchor: end; }
text.title { fill: var(--ink); }
.chart { padding: 26px 20px 50px 62px; }
.chart > svg { display: block; width: 100%; height: 9.5rem; }
.square > svg { height: auto; aspect-ratio: 1; }
.legend { display: flex; flex-wrap: wrap; gap: .2rem 1.2rem; margin: 1rem 0 0; padding: 0;
  color: var(--muted); font-size: .82rem; list-style: none; }
.legend li > svg { width: 16px; height: 16px; margin-right: .35rem; vertical-align: -3px; }
.fixed, .bar { fill: var(--fixed); }
.float { fill: none; stroke: var(--float); stroke-width: 2; }
.trivial { fill: var(--muted); }
.rated { fill: var(--paper); stroke: var(--ink); stroke-width: 1.5; }
.density { fill: rgb(var(--heat) / .7); }
.grid { stroke: var(--rule); }
.link { stroke: var(--muted); opacity: .7; }
.limit { stroke: var(--muted); stroke-dasharray: 4 3; }
.interval, .end, .worst { stroke: var(--ink); stroke-width: 1.5; }
.curve { stroke-width: 1.5; }
.curve.fixed { stroke: var(--fixed); }
.curve.trivial { stroke: var(--muted); stroke-dasharray: 4 3; }`;

/** On a phone, a row's marks go under its numbers. On paper, folded tables are opened. */
const MEDIA = `
@media screen and (max-width: 42rem) {
  body { padding: 1rem .9rem 3rem; }
  h1 { font-size: 1.5rem; }
  .plotted, .plotted > * { display: block; }
  .plotted tr { display: flex; flex-wrap: wrap; align-items: baseline; }
  .plotted tr > *, .plotted thead th { width: 4.1rem; padding-inline: .3rem; }
  .plotted tr > th:first-child { flex: 1 1 0; }
  #splits .plotted tr > :not(.plot, :first-child) { width: 3.2rem; }
  .bars tr > :nth-child(2) { width: 7.5rem; }
  .plotted tr > .plot { width: 100%; padding: 0 1.2rem; }
  .plotted .plot > svg { height: 1.4rem; }
  .bars tr > .plot { padding: 0 .3rem; }
  .bars .plot > svg { height: 1rem; }
}
@media print {
  :root { font-size: 13px; }
  body { max-width: none; padding: 0; }
  nav { display: none; }
  h2 { margin-top: 1.5rem; }
  h2, h2 + p, caption, summary, .legend { break-after: avoid; }
  p, tr, details table, .plotted, .verdict, .halves, .heat, .terms { break-inside: avoid; }
  .scroll { overflow: visible; }
  details::details-content { content-visibility: visible; }
}
@page { margin: 16mm; }`;

export const STYLE = new Markup(`<style>${COLOURS}${TEXT}${TABLES}${CHARTS}${MEDIA}\n</style>`);
