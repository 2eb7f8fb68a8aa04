// The first of our scripts on the page where kaleido draws an Office file's pictures. It gives them their labels.
window.pafdash = {};
{
  const { toImage } = Plotly;
  Plotly.toImage = async ({ data, layout, config }, options) => {
    const { current, labelled } = pafdash.plotting;
    return toImage({ ...(await labelled(current({ data, layout }, layout.meta.simulated), options)), config }, options);
  };
}
