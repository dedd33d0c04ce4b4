"""What a warehouse is: sites, blueprints, designs and demand."""
