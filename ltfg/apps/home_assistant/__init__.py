"""Speech to text for Home Assistant. Its libraries are the extra `wyoming`."""
