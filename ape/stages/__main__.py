"""`python -m ape.stages MODULE.FUNCTION --log FILE --OPTION VALUE...` runs one job."""

from ape.stages.handover import hand_over

if __name__ == "__main__":
    hand_over()
    from ape.stages.arguments import run_and_exit

    run_and_exit()
