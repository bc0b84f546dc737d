"""What was found: inspections, samples, production records, consents and photographs."""
