"""What a meeting pins, proposes and decides."""
