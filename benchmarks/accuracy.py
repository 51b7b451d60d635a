"""The accuracy figures of docs/measurements.md."""

from engines import agreement, closed_models
from planted import measure

TRIALS = 1000

if __name__ == "__main__":
    print("Gap from libRoadRunner: trajectory, eigenvalues")
    for label, paper, name in closed_models():
        print("  {:<28} {:.0e}  {:.0e}".format(label, *agreement(paper, name)))
    counts = measure(TRIALS)
    print(f"Causes, of {TRIALS} discrepant claims each: given a cause, of the planted kind")
    for group in dict.fromkeys(group for group, _ in counts):
        print(f"  {group:<28} {counts[group, 'cause'] / TRIALS:6.1%}  {counts[group, 'right kind'] / TRIALS:6.1%}")
