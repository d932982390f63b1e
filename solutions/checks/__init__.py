"""What is right on each sheet, and the known slips. docs/teachers.md says how to add more."""
