"""The link over BLE. The logger loads this only when it has a key. docs/reference/ble.md describes it."""
