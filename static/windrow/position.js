// Where the device is. A fix is [latitude, longitude, accuracy in metres].

const DENIED = 1;

// `onTrouble` is told in words. An error between fixes is usual, and the watch goes on.
export function watchPosition(onFix, onTrouble = () => {}) {
  if (!navigator.geolocation) {
    onTrouble("This browser cannot tell where you are.");
    return () => {};
  }
  const watch = navigator.geolocation.watchPosition(
    ({ coords }) => onFix([rounded(coords.latitude, 7), rounded(coords.longitude, 7), rounded(coords.accuracy, 1)]),
    ({ code }) => onTrouble(code === DENIED ? "Allow this site to use your location." : "Waiting for the GPS…"),
    { enableHighAccuracy: true },
  );
  return () => navigator.geolocation.clearWatch(watch);
}

export const rounded = (number, places) => Number(number.toFixed(places));
