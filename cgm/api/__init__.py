"""The public functions, one module per question. Import them from `cgm`."""
