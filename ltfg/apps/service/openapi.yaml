openapi: 3.1.0
info:
  title: ltfg
  description: Says what an utterance means, and what was repaired. A token is needed only if the server was given one.
security: [{}, {token: []}]
paths:
  /parse:
    post:
      operationId: parse
      summary: Parse one utterance
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Utterance"}
            example: {id: "7", nbest: [{text: brew a light rose latte, score: -1.2}, {text: brew a lot, score: -2.5}]}
      responses:
        "200":
          description: The line that `ltfg parse --json` prints, whatever the decision.
          content: {application/json: {schema: {$ref: "#/components/schemas/Result"}}}
        "400": &unreadable {$ref: "#/components/responses/Unreadable"}
        "401": &no_token {$ref: "#/components/responses/NoToken"}
        "403": &foreign {$ref: "#/components/responses/Foreign"}
        "413": &too_large {$ref: "#/components/responses/TooLarge"}
  /turn:
    post:
      operationId: turn
      summary: Parse one turn of a conversation
      description: The server keeps no state. Send each answer's `state` with the next turn, and none with the first.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              allOf:
                - {$ref: "#/components/schemas/Utterance"}
                - properties: {state: {anyOf: [{$ref: "#/components/schemas/State"}, {type: "null"}]}}
            example: {text: brew a latte, state: null}
      responses:
        "200":
          description: The turn's result, and the state after it.
          content:
            application/json:
              schema:
                allOf:
                  - {$ref: "#/components/schemas/Result"}
                  - {type: object, required: [state], properties: {state: {$ref: "#/components/schemas/State"}}}
        "400": *unreadable
        "401": *no_token
        "403": *foreign
        "413": *too_large
  /lists:
    put:
      operationId: replaceLists
      summary: Replace the word lists
      description: They take the place of the last that were put, and win name by name over those of `--lists`.
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/Lists"}}}
      responses:
        "200": &revised {$ref: "#/components/responses/Revised"}
        "400": *unreadable
        "401": *no_token
        "403": *foreign
        "413": *too_large
  /reload:
    post:
      operationId: reload
      summary: Read the grammars, lists, guards, wording and model again
      responses:
        "200": *revised
        "401": *no_token
        "403": *foreign
        "409":
          description: A file is broken, and the old grammar goes on serving.
          content: &error {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
        "413": *too_large
  /health:
    get:
      operationId: health
      summary: Whether the server answers
      security: []
      responses:
        "200":
          description: It does.
          content: {application/json: {schema: {$ref: "#/components/schemas/Health"}}}
        "403": *foreign
  /openapi.json:
    get:
      operationId: describe
      summary: This description
      security: []
      responses:
        "200":
          description: In OpenAPI 3.1.
          content: {application/json: {schema: {type: object}}}
        "403": *foreign
components:
  securitySchemes:
    token: {type: http, scheme: bearer}
  responses:
    Revised:
      description: Every later request gets the new parser.
      content:
        application/json:
          schema: {type: object, required: [revision], properties: {revision: {type: integer}}}
    Unreadable: {description: The body cannot be read., content: *error}
    NoToken: {description: The token is missing or wrong., content: *error}
    Foreign: {description: The server has no token and the request is from another site or for another host., content: *error}
    TooLarge: {description: The body is larger than `--max-bytes`., content: *error}
  schemas:
    Utterance:
      description: Words, an N-best list, a corpus line, or a recognizer's own response.
      anyOf:
        - {type: string}
        - {type: array}
        - type: object
          properties:
            id: &id {description: Any value; the result repeats it.}
            text: {type: string}
            nbest:
              type: array
              description: Best first. A score is a natural logarithm.
              items:
                anyOf:
                  - {type: string}
                  - {type: object, required: [text], properties: {text: {type: string}, score: {type: number}}}
            lattice: {type: array, description: "Arcs, never a file's name.", items: {type: object}}
            cnet: {type: array, items: {type: array, items: {type: object}}}
            keywords: {type: array, items: {type: object}}
            ctc: {type: array}
            alphabet: &strings {type: array, items: {type: string}}
            unit: {enum: [words, characters, syllables, phones]}
            context: {type: object}
            partial:
              description: True while the speaker is still talking. Vosk has its interim words here.
              type: [boolean, string]
            active: &selected
              description: "An expression over intents and fields, or a list of their names."
              anyOf: [{type: string}, *strings]
            expected: *selected
            excluded:
              type: array
              description: Things that must not be acted on, nor repaired into others. They add to those of --excluded.
              items:
                anyOf:
                  - {type: string, description: "A name or a phrase, anywhere in the utterance."}
                  - {type: object, required: [sentence], properties: {sentence: {type: string}}}
            lists: {$ref: "#/components/schemas/Lists"}
    State:
      description: What a conversation remembers. Send it back unchanged.
      type: object
      required: [format]
      properties: {format: {type: integer}}
    Lists:
      type: object
      additionalProperties:
        type: array
        items:
          anyOf:
            - {type: [string, number]}
            - type: object
              required: [in]
              properties: {in: {type: [string, number]}, out: {}, context: {type: object}, sounds: {type: string}}
    Result:
      type: object
      required: [id, decision, confidence, frames, analyses]
      properties:
        id: *id
        decision: {enum: [accept, confirm, reject]}
        reason: {type: string, description: Why it is not accepted.}
        detail: {type: string, description: "For `dropped-words`, the kind of words, such as `time-or-condition`."}
        confidence: {type: number}
        frames:
          description: Empty unless the decision is `accept`.
          type: array
          items: {$ref: "#/components/schemas/Frame"}
        slot_confidences: {type: array, items: {type: object, additionalProperties: {type: number}}}
        question:
          type: object
          properties:
            kind: {enum: [slot, missing, intent, repeat]}
            slot: {type: [string, "null"]}
            candidates: {type: array}
            frame: {type: [integer, "null"], description: "Which frame is in doubt, counted from 0."}
            place: {type: [string, "null"], description: "The exact place in doubt, such as line[1].item."}
            prompt: {type: string, description: A short sentence to speak.}
        unplaced: *strings
        analyses: {type: array, items: {$ref: "#/components/schemas/Analysis"}}
        cut_short: {type: boolean}
        partial: {$ref: "#/components/schemas/Progress"}
    Progress:
      description: Only for an utterance that is not over. Its decision is `reject`, for the reason `partial`.
      type: object
      required: [frames, complete, goes_on, next_words, next_slots]
      properties:
        frames:
          description: The slots so far. An intent is empty until the words have decided it.
          type: array
          items: {$ref: "#/components/schemas/Frame"}
        complete: {type: boolean, description: Whether the words so far are a whole sentence.}
        goes_on: {type: boolean, description: False only if the sentence is complete and clear and nothing can follow.}
        next_words: *strings
        next_slots: *strings
    Frame:
      type: object
      required: [intent, slots]
      properties: {intent: {type: string}, slots: {type: object}}
    Analysis:
      type: object
      required: [text, probability, frames, repairs]
      properties:
        text: {type: string}
        heard: {type: string}
        probability: {type: number}
        domain: {type: string}
        frames: {type: array, items: {$ref: "#/components/schemas/Frame"}}
        repairs:
          type: array
          items:
            type: object
            required: [strategy, heard, meant, kind]
            properties:
              strategy: {type: string}
              heard: {type: string}
              meant: {type: string}
              kind: {enum: [sound, wording], description: Whether it was misheard or only worded differently.}
              joker: {type: object}
        leftover: {type: array, items: {type: string}, description: Any heard words that it has no account of.}
        holes: {type: array, items: {type: object, properties: {slot: {type: string}, candidates: {type: array}}}}
    Health:
      type: object
      required: [status, revision, stale]
      properties:
        status: {const: ok}
        revision: {type: integer, description: Grows with each reload and each change of lists.}
        stale: {type: boolean, description: Whether the last reload failed.}
    Error:
      type: object
      required: [error]
      properties: {error: {type: string}, id: *id, revision: {type: integer}}
