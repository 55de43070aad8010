"""Objects: makes balls, and bounces each between walls through its methods and fields."""


class Ball:
    def __init__(self, position: int, speed: int) -> None:
        self.position = position
        self.speed = speed
        self.bounces = 0

    def bounce(self) -> None:
        self.speed = -self.speed
        self.bounces += 1

    def move(self, width: int) -> None:
        self.position += self.speed
        if self.position < 0 or self.position > width:
            self.bounce()


def run(count: int) -> int:
    total = 0
    for i in range(1, count + 1):
        ball = Ball(i % 100, 1 + i % 17)
        for _ in range(40):
            ball.move(100)
        total += ball.bounces + ball.position
    return total


print(run(200000))
