"""The transport over BLE, through bleak. docs/reference/ble.md describes it."""
