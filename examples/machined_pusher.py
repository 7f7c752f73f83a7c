"""A pusher for a working machine: 40 N at 90 rpm, from a 20 mm shaft. Open it in CQ-editor."""

from dataclasses import replace

import cq_linkage as cl

angle = 160

chart = [(0, 0), (100, 0), (220, 60), (360, 0)]
shop = replace(cl.Shop.load("machined"), shaft=20)
duty = cl.Duty(rpm=90, masses={"slide": 0.6}, loads=[cl.Load("slide", -40, between=(100, 220))])
design = cl.find_timing(chart, clockwise=True, slide=(0, 150, 0), shop=shop)
kit = cl.Kit(design, shop, duty=duty)
print(f"It has {kit.figures['lost_motion']:.3f} mm of play, and {len(kit.warnings)} warnings.")
print(f"Choose a motor that gives {kit.figures['duty']['motor']['rating']:.1f} N·m.")

if "show_object" in globals():
    show_object(kit.assembly(angle), name="kit")
