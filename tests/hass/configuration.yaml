homeassistant: {name: Test, language: en, time_zone: UTC}
api:
auth:
config:
websocket_api:
diagnostics:
repairs:
conversation:
assist_pipeline:
input_boolean:
  triggered: {name: Triggered}
  unexposed_with_a_command_word: {name: Lights}
template:
  - light:
      - {name: Wall Sconce, unique_id: sconce, turn_on: [], turn_off: []}
      - {name: Reading Lamp, unique_id: reading, turn_on: [], turn_off: []}
      - {name: Desk Lamp, unique_id: desk, turn_on: [], turn_off: []}
      - {name: Deck Lamp, unique_id: deck, turn_on: [], turn_off: []}
      - {name: Chandelier, unique_id: chandelier, turn_on: [], turn_off: []}
      - {name: Stehlampe, unique_id: stehlampe, turn_on: [], turn_off: []}
      - {name: Red Lantern, unique_id: red, turn_on: [], turn_off: []}
      - {name: Tall Lantern, unique_id: tall, turn_on: [], turn_off: []}
      - {name: "Mom's Night-Light (2)", unique_id: mom, turn_on: [], turn_off: []}
automation:
  - id: trigger
    triggers:
      - {trigger: conversation, command: ["unlock the [top|front] drawer", "note down {words}"]}
    actions:
      - {action: input_boolean.turn_on, target: {entity_id: input_boolean.triggered}}
      - {set_conversation_response: Trigger ran}
