"""From a recognizer's output to ranked meanings: lexical analysis, the chart, interpretation and ranking."""
