"""How many beds, and how many kept for urgent patients?"""
