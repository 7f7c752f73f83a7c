"""Replace a cam: a pusher that rests, goes out and comes back on a given rail. Open it in CQ-editor."""

import cq_linkage as cl

angle = 160

# Crank angle and mm. The shaft is the origin, and the rail runs along +x, 60 mm above it.
chart = [(0, 0), (100, 0), (220, 40), (360, 0)]
shop = cl.Shop(thickness=3, pin="M3")
design = cl.find_timing(chart, clockwise=True, slide=(0, 60, 0), links=6, shop=shop)
kit = cl.Kit(design, shop)
print(f"It keeps to the chart within {kit.figures['error_as_built']:.3f} mm as built.")
print(f"It has {kit.figures['lost_motion']:.2f} mm of play.")

if "show_object" in globals():
    show_object(kit.assembly(angle), name="kit")
