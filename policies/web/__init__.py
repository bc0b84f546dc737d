"""What every app's pages share: forms, lists, documents and history."""
