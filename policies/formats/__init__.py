"""Text and files, in and out: numbers, dates, sheets and uploads. Nothing here knows a model."""
