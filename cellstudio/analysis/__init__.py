"""What a layout means on the shop floor: flow, bottlenecks, load and comparison."""
