//! Points and rectangles, in pixels, with y growing downwards.
//!
//! Only operations that IEEE 754 rounds exactly are used, so a drawing is the same on every machine.

use std::ops::{Add, Mul, Sub};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

pub const fn point(x: f64, y: f64) -> Point {
    Point { x, y }
}

impl Add for Point {
    type Output = Point;

    fn add(self, other: Point) -> Point {
        point(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Point;

    fn sub(self, other: Point) -> Point {
        point(self.x - other.x, self.y - other.y)
    }
}

impl Mul<f64> for Point {
    type Output = Point;

    fn mul(self, factor: f64) -> Point {
        point(self.x * factor, self.y * factor)
    }
}

impl Point {
    pub fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    pub fn dot(self, other: Point) -> f64 {
        self.x * other.x + self.y * other.y
    }

    /// The same direction with length 1; rightwards if there is no direction.
    pub fn unit(self) -> Point {
        match self.length() {
            ..1e-9 => point(1.0, 0.0),
            length => self * (1.0 / length),
        }
    }

    /// Turned by a right angle.
    pub fn normal(self) -> Point {
        point(-self.y, self.x)
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Rectangle {
    pub centre: Point,
    pub size: Point,
}

impl Rectangle {
    /// The smallest one that holds all of these.
    pub fn around(all: impl IntoIterator<Item = Rectangle>) -> Rectangle {
        let corners = all.into_iter().map(|r| (r.corner(), r.corner() + r.size));
        let (low, high) = corners
            .reduce(|(a, b), (c, d)| {
                (
                    point(a.x.min(c.x), a.y.min(c.y)),
                    point(b.x.max(d.x), b.y.max(d.y)),
                )
            })
            .unwrap_or_default();
        Rectangle {
            centre: (low + high) * 0.5,
            size: high - low,
        }
    }

    /// The upper left corner.
    pub fn corner(self) -> Point {
        self.centre - self.size * 0.5
    }

    /// With a margin on every side.
    pub fn grown(self, margin: f64) -> Rectangle {
        let size = self.size + point(margin, margin) * 2.0;
        Rectangle { size, ..self }
    }

    pub fn contains(self, p: Point) -> bool {
        (p.x - self.centre.x).abs() * 2.0 <= self.size.x
            && (p.y - self.centre.y).abs() * 2.0 <= self.size.y
    }

    /// How far two rectangles reach into each other along each axis. They overlap if both are positive.
    pub fn overlap(self, other: Rectangle) -> Point {
        let apart = self.centre - other.centre;
        (self.size + other.size) * 0.5 - point(apart.x.abs(), apart.y.abs())
    }

    /// The distance from the centre to the border in a direction of length 1.
    pub fn reach(self, direction: Point) -> f64 {
        (self.size.x / direction.x.abs()).min(self.size.y / direction.y.abs()) / 2.0
    }

    /// Where the ray from the centre to `target` leaves the rectangle, if its corners have this radius.
    pub fn exit(self, target: Point, radius: f64) -> Point {
        let direction = (target - self.centre).unit();
        let core = self.size * 0.5 - point(radius, radius);
        let mut distance = self.reach(direction);
        loop {
            let p = direction * distance;
            let outside = point((p.x.abs() - core.x).max(0.0), (p.y.abs() - core.y).max(0.0));
            if outside.length() <= radius + 0.25 || distance <= 0.0 {
                return self.centre + p;
            }
            distance -= 0.5;
        }
    }
}
