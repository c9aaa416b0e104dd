language: en
skip_words: [please, could you]
expansion_rules:
  the: "[the|my]"
  place: "in <the> {area}"
lists:
  area: {values: [Kitchen, Living Room]}
  color:
    values: [red, {in: "(navy|dark blue)", out: navy}, "sea[ ]green"]
  level: {range: {from: 0, to: 100, step: 5}}
  degrees: {range: {from: -5, to: 30, fractions: halves}}
  less: {range: {from: 1, to: 20, multiplier: -0.5}}
  code: {range: {from: 1, to: 9, words: false}}
  item: {wildcard: true}
  song: {wildcard: true}
intents:
  TurnOn:
    data:
      - sentences: ["turn (on;<the> {name}) [<place>]"]
        excludes_context: {domain: lock}
        response: switched
        metadata: {source: test}
      - sentences: ["turn on <the> light[s]"]
        slots: {domain: light}
        requires_context: {area: {slot: true}}
      - sentences: ["turn on {area}'s lights"]
        slots: {domain: light}
  Lock:
    data:
      - sentences: ["lock <the> {name}"]
        requires_context: {domain: {value: [lock], slot: kind}}
  Set:
    data:
      - sentences:
          - "set {name} to {level}[ ](%|percent)"
          - "heat to {degrees}[°| degrees]"
          - "cool by {less:change}"
          - "channel {1..12:channel}"
          - "enter {code}"
          - "make it {color} [no {color}]"
          - "paint it {color:@said}"
  Fan:
    data:
      - sentences: ["fan {level} <place>"]
        lists: {level: {values: [low, high]}}
        expansion_rules: {the: "our"}
  Add:
    data:
      - sentences: ["add {item} to <the> list", "buy {item}s"]
  Play:
    data:
      - sentences: ["play {song}", "play {song} on <the> {name}"]
  Stop:
    data:
      - sentences: ["(stop|halt) [it]"]
        required_keywords: [stop]
  Quiet:
    data:
      - sentences: ["play nothing", "stop it"]
