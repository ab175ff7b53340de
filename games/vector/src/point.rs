use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// Coordinates as little-endian bytes. Encoding them is then one copy; number by number, it would
/// cost more than everything else that this game does.
#[derive(Clone, Debug)]
pub struct Point(pub(crate) Vec<[u8; 8]>);

impl Point {
    pub(crate) fn coordinates(&self) -> impl Iterator<Item = f64> {
        self.0.iter().copied().map(f64::from_le_bytes)
    }
}

impl FromIterator<f64> for Point {
    fn from_iter<I: IntoIterator<Item = f64>>(coordinates: I) -> Self {
        Self(coordinates.into_iter().map(f64::to_le_bytes).collect())
    }
}

impl Serialize for Point {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(self.0.as_flattened())
    }
}

impl<'de> Deserialize<'de> for Point {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        <&[u8]>::deserialize(deserializer).map(|bytes| Self(bytes.as_chunks().0.to_vec()))
    }
}
