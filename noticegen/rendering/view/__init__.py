"""What template parts can read. docs/templates.md describes it."""
