// The sliders on a lesson's page choose among frames that were drawn when the site was built.
function bringToLife(form) {
  const inputs = [...form.querySelectorAll("input")];
  const picture = form.querySelector("img");
  const status = form.querySelector("[role=status]");
  const valueOf = (input) => input.dataset.values.split(" ")[input.value];
  const frame = () => `${form.dataset.frames}${inputs.map((input) => input.value).join("-")}.webp`;
  let fetching = false;

  function showValues() {
    for (const input of inputs) {
      input.nextElementSibling.textContent = input.ariaValueText = valueOf(input);
    }
  }

  // One frame is fetched at a time, so a quick drag skips those that it has already passed.
  async function showFrame() {
    if (fetching) return;
    const wanted = frame();
    const settings = inputs.map((input) => `${input.ariaLabel} = ${valueOf(input)}`).join(", ");
    fetching = true;
    try {
      await Object.assign(new Image(), { src: wanted }).decode();
      picture.src = wanted;
      picture.alt = `${form.dataset.description} Sliders: ${settings}.`;
      status.textContent = "";
    } catch {
      status.textContent = `The picture for ${settings} could not be fetched. This is an earlier one.`;
    }
    fetching = false;
    if (wanted !== frame()) showFrame();
  }

  form.addEventListener("input", showValues);
  form.addEventListener("input", showFrame);
  form.addEventListener("submit", (event) => event.preventDefault());
  for (const input of inputs) input.parentElement.hidden = false;
  showValues();
}

document.querySelectorAll("form.sliders").forEach(bringToLife);
