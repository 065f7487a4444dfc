// The three pictures and their captions, which change together.
const byId = (id) => document.getElementById(id);
let shownFrame = null;
let isFetching = false;
let hasLastPictures = false;

/** Asks only when the previous answer is on the page, so a slow browser skips frames. */
export async function requestPictures(latestFrame) {
  if (isFetching || latestFrame === shownFrame) {
    return;
  }
  isFetching = true;
  try {
    const pictures = await (await fetch("pictures")).json();
    const images = await decode(pictures);
    if (!hasLastPictures) {
      show(pictures.score, images);
    }
  } catch {
    // The next state asks again, and the event stream tells when the run is gone.
  } finally {
    isFetching = false;
  }
}

export async function keepLastPictures(pictures) {
  hasLastPictures = true;
  show(pictures.score, await decode(pictures));
}

function decode(pictures) {
  const names = ["sent", "separate", "joint"].filter((name) => pictures[name] !== null);
  return Promise.all(names.map(async (name) => {
    const image = Object.assign(new Image(), { id: name, alt: byId(name).alt, src: `data:image/png;base64,${pictures[name]}` });
    await image.decode();
    return image;
  }));
}

function show(score, images) {
  images.forEach((image) => byId(image.id).replaceWith(image));
  shownFrame = score.frame;
  byId("frame").textContent = score.frame;
  byId("fate").textContent = score.status === "delivered" ? "" : `, ${score.status}`;
  byId("joint-psnr").textContent = score.joint_psnr_db?.toFixed(2) ?? "";
  byId("joint-score").hidden = score.joint_psnr_db === null;
  byId("sent").parentElement.hidden = !images.some((image) => image.id === "sent");
  byId("separate-psnr").textContent = score.separate_psnr_db?.toFixed(2) ?? "";
  byId("baseline").hidden = !images.some((image) => image.id === "separate");
  byId("pictures").hidden = false;
  byId("waiting").hidden = true;
}
